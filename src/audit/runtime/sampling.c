/* Sampling. This is the hot path: a call that is not sampled costs a few nanoseconds. */
#include "audit/runtime/sampling.h"

#include "audit/runtime/spool_writer.h"
#include "base/clock.h"
#include "base/hash.h"

enum {
    MOST_PIECES = 64,         /* of one call, unless everything is sampled */
    ALWAYS_CHECKED_SLOTS = 8, /* calls this short are all checked for NaN and infinity */
    /* Reading the clock twice would slow a short call by a tenth, so only some are timed. */
    ALWAYS_TIMED_CALLS = 128,
    ALWAYS_TIMED_SLOTS = 8192,
    TIMED_ONE_IN = 64,
};

static bool is_readable(const void *buffer, const void **known) {
    if (buffer && buffer == *known)
        return true;
    if (!rt_host_can_read(buffer))
        return false;
    *known = buffer;
    return true;
}

/* By its bits: converting a subnormal or a signalling NaN raises a flag that the program may trap.
 */
static double widened(uint32_t bits) {
    enum { FRACTION_BITS = 23, WIDER_BY = 52 - FRACTION_BITS };
    uint64_t sign = (uint64_t)(bits >> 31) << 63;
    uint64_t exponent = bits >> FRACTION_BITS & 0xff;
    uint64_t fraction = bits & ((1U << FRACTION_BITS) - 1);
    if (exponent == 0)
        return rt_from_bits(sign | rt_bits((double)(int)fraction * 0x1p-149));
    exponent = exponent == 0xff ? 0x7ff : exponent + 1023 - 127;
    return rt_from_bits(sign | exponent << 52 | fraction << WIDER_BY);
}

static double value_at(const rt_plan *plan, const void *buffer, uint64_t slot) {
    double value;
    uint32_t bits;
    if (plan->call.format == RT_F64) {
        memcpy(&value, (const char *)buffer + slot * sizeof value, sizeof value);
        return value;
    }
    memcpy(&bits, (const char *)buffer + slot * sizeof bits, sizeof bits);
    return widened(bits);
}

static __attribute__((noinline)) void note_not_finite(const rt_sampling *sampling, double value,
                                                      bool in_input) {
    rt_site *site = sampling->local->site;
    rt_audit_lock();
    if (site->first_bad_call == 0) {
        site->bad_in_input = in_input;
        site->bad_is_nan = (bool)(rt_bits(value) & RT_FRACTION_MASK);
        site->first_bad_call = sampling->call;
    }
    rt_audit_unlock();
}

/* By its bits, since a comparison could raise a flag that the program traps or reports. */
static double checked(const rt_sampling *sampling, double value, bool in_input) {
    if ((rt_bits(value) & RT_EXPONENT_MASK) == RT_EXPONENT_MASK)
        note_not_finite(sampling, value, in_input);
    return value;
}

/* Piece j of a site's call n + 1 has the priority U·n·(j + 1)², for a U in [0, 1) that all ranks
 * derive from the call's position. So with a limit L, the first L calls are all sampled and call n
 * with probability L/n: the samples reach over the whole run, and grow as its logarithm. Ranks that
 * disagree on n still agree on the calls with the least U. */
static double priority_of(double uniform, uint64_t earlier_calls, uint64_t piece) {
    return uniform * (double)(int64_t)(earlier_calls + (piece > 0)) *
           (double)((piece + 1) * (piece + 1));
}

static __attribute__((noinline)) void take_samples(const rt_plan *plan, rt_sampling *sampling,
                                                   uint64_t key, double uniform,
                                                   uint64_t earlier_calls, double limit) {
    uint64_t pieces = RT_CEIL_DIV(plan->slots, RT_SAMPLE_SLOTS);
    size_t wanted = 0;
    while (wanted < (isinf(limit) ? pieces : RT_MIN(pieces, MOST_PIECES)) &&
           priority_of(uniform, earlier_calls, wanted) < limit)
        wanted++;
    if (wanted == 0 || RT_NEW(sampling->samples, wanted) != RT_OK)
        return;
    sampling->sample_count = wanted;
    const rt_call *call = &plan->call;
    double seconds = rt_wall_seconds() - rt_audit.start_seconds;
    /* A prime stride, larger than any number of pieces, visits each once and scatters them. */
    const uint64_t stride = UINT64_C(2850178704830799659);
    uint64_t piece = rt_mix(key) % pieces;
    for (size_t j = 0; j < wanted; j++) {
        piece = (piece + stride) % pieces;
        uint64_t first = piece * RT_SAMPLE_SLOTS;
        rt_sample *sample = &sampling->samples[j];
        *sample = (rt_sample){.call_key = rt_hash(plan->communicator->name, key),
                              .first_slot = first,
                              .site_key = sampling->local->site->key,
                              .call = sampling->call,
                              .count = plan->count,
                              .seconds = seconds,
                              .priority = priority_of(uniform, earlier_calls, j),
                              .world_rank = (uint32_t)rt_audit.rank,
                              .rank = (uint32_t)plan->communicator->rank,
                              .ranks = (uint32_t)call->ranks,
                              .root = (uint32_t)call->root,
                              .slots = (uint8_t)RT_MIN(plan->slots - first, RT_SAMPLE_SLOTS),
                              .collective = (uint8_t)call->collective,
                              .format = (uint8_t)call->format,
                              .is_complex = call->is_complex,
                              .in_place = call->in_place};
        for (size_t i = 0; i < sample->slots; i++)
            sample->inputs[i] = checked(sampling, value_at(plan, plan->input, first + i), true);
    }
}

/* RT_NOT_SKIPPED if the call is sampled or checked. */
static rt_skip_reason enter_site(const rt_plan *plan, rt_sampling *sampling,
                                 uint64_t *earlier_calls) {
    if (!rt_audit.switched_on)
        return RT_SWITCHED_OFF;
    rt_local_site *local = rt_site_at(plan->caller, &plan->call);
    if (!local)
        return RT_NO_ROOM;
    if ((plan->slots > 0 && !is_readable(plan->input, &local->readable[0])) ||
        (plan->result_end > plan->result_first && !is_readable(plan->result, &local->readable[1])))
        return RT_DEVICE_BUFFER;
    /* A new count ranks as a second call: only a site's very first is never thinned out. */
    bool new_count = rt_site_count_call(local, plan->count);
    *earlier_calls = RT_MIN(local->site->calls - 1, new_count ? 1 : UINT64_MAX);
    local->site->leads |= plan->communicator->rank == 0;
    sampling->local = local;
    sampling->call = local->site->calls;
    return RT_NOT_SKIPPED;
}

void rt_sampling_begin(rt_plan *plan, rt_sampling *sampling) {
    *sampling = (rt_sampling){0};
    if (!plan->communicator) {
        rt_count_skipped(plan->skipped);
        return;
    }
    uint64_t key = rt_mix(plan->position ^ plan->starts++ * UINT64_C(0x9e3779b97f4a7c15) << 32);
    uint64_t earlier_calls;
    rt_audit_lock();
    rt_skip_reason reason = enter_site(plan, sampling, &earlier_calls);
    double limit = rt_priority_limit;
    rt_audit_unlock();
    if (reason != RT_NOT_SKIPPED) {
        rt_count_skipped(reason);
        return;
    }
    sampling->checks_result = plan->slots <= ALWAYS_CHECKED_SLOTS;
    for (uint64_t slot = 0; sampling->checks_result && slot < plan->slots; slot++)
        checked(sampling, value_at(plan, plan->input, slot), true);
    uint64_t draw = key ^ plan->communicator->name; /* or short-lived ones would all draw alike */
    double uniform = (double)(int64_t)(draw >> 11) * 0x1p-53;
    if (priority_of(uniform, earlier_calls, 0) < limit)
        take_samples(plan, sampling, key, uniform, earlier_calls, limit);
    bool always = sampling->call <= ALWAYS_TIMED_CALLS || plan->slots >= ALWAYS_TIMED_SLOTS;
    if (always || draw % TIMED_ONE_IN == 0) {
        sampling->weight = always ? 1 : TIMED_ONE_IN;
        sampling->start = rt_wall_seconds();
    }
}

void rt_sampling_stop_clock(rt_sampling *sampling) {
    if (sampling->weight == 0)
        return;
    double now = rt_wall_seconds();
    rt_audit_lock();
    sampling->local->site->seconds += sampling->weight * (now - sampling->start);
    rt_audit.tables->header.seconds = now - rt_audit.start_seconds;
    rt_audit_unlock();
}

static __attribute__((noinline)) void finish_samples(const rt_plan *plan, rt_sampling *sampling) {
    for (size_t j = 0; j < sampling->sample_count; j++) {
        rt_sample *sample = &sampling->samples[j];
        for (uint64_t i = 0, slot = sample->first_slot; i < sample->slots; i++, slot++) {
            if (slot < plan->result_first || slot >= plan->result_end)
                continue;
            sample->results[i] =
                checked(sampling, value_at(plan, plan->result, slot - plan->result_first), false);
            sample->has_result |= 1U << i;
        }
    }
    rt_audit_lock();
    for (size_t j = 0; j < sampling->sample_count; j++)
        rt_spool_commit(&sampling->samples[j]);
    rt_audit_unlock();
}

void rt_sampling_end(const rt_plan *plan, rt_sampling *sampling, bool succeeded) {
    for (uint64_t i = 0;
         succeeded && sampling->checks_result && i < plan->result_end - plan->result_first; i++)
        checked(sampling, value_at(plan, plan->result, i), false);
    sampling->checks_result = false;
    if (!sampling->samples)
        return;
    if (succeeded)
        finish_samples(plan, sampling);
    rt_release(&sampling->samples);
}
