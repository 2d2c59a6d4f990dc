/* Sampling. This is the hot path: a call that is not sampled costs a few nanoseconds. */
#include "audit/runtime/recording/recording.h"

#include "audit/runtime/recording/paths.h"
#include "audit/runtime/recording/spool_writer.h"
#include "base/clock.h"
#include "base/hash.h"
#include "base/valgrind.h"

enum {
    MOST_PIECES = 64, /* of one call, unless everything is sampled */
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
    /* A known buffer lets sums take the routine path, which has no time to mute valgrind. */
    if (!rt_is_under_valgrind())
        *known = buffer;
    return true;
}

static rt_number_type number_of(const rt_plan *plan) {
    return (rt_number_type)plan->kind.number;
}

/* A program may sum a whole array of which it has set only a part, and ignore the rest. valgrind
 * allows that, but would report each look of ours at those numbers. */
static void copy_numbers(const rt_plan *plan, const void *buffer, uint64_t first, size_t count,
                         uint64_t *words) {
    rt_number_load(number_of(plan), buffer, first, count, words);
    rt_mark_as_initialised(words, count * rt_number_words(number_of(plan)) * sizeof *words);
}

static void note_not_finite(const rt_recording *recording, rt_finiteness what, bool in_input) {
    rt_sighting *first =
        &recording->local->site->first[what][in_input ? RT_IN_INPUT : RT_IN_RESULT];
    rt_audit_lock();
    if (first->call == 0) {
        *first = (rt_sighting){0, recording->sequence, (uint64_t)rt_audit.rank};
        atomic_signal_fence(memory_order_seq_cst);
        first->call = recording->call;
    }
    rt_audit_unlock();
}

static __attribute__((noinline)) void find_not_finite(const rt_plan *plan,
                                                      const rt_recording *recording,
                                                      const char *numbers, size_t count,
                                                      bool in_input) {
    bool seen[RT_FINITE + 1] = {[RT_FINITE] = true};
    for (size_t i = 0; i < count; i++) {
        uint64_t words[2];
        rt_number_load(number_of(plan), numbers, i, 1, words);
        rt_finiteness what = rt_number_finiteness(number_of(plan), words);
        if (!seen[what])
            note_not_finite(recording, what, in_input);
        seen[what] = true;
    }
}

static void check(const rt_plan *plan, const rt_recording *recording, const void *buffer,
                  uint64_t first, size_t count, bool in_input) {
    if (count == 0 || !plan->may_add_floats)
        return;
    const char *numbers = (const char *)buffer + first * rt_number_types[plan->kind.number].bytes;
    rt_mute_valgrind(); /* for the reason given at copy_numbers */
    if (!rt_all_finite(number_of(plan), numbers, count))
        find_not_finite(plan, recording, numbers, count, in_input);
    rt_unmute_valgrind();
}

/* Piece j of a site's call n + 1 has the priority U·n·(j + 1)², for a U in [0, 1) that all ranks
 * derive from the call's position. So with a limit L, the first L calls are all sampled and call n
 * with probability L/n: the samples reach over the whole run, and grow as its logarithm. Ranks that
 * disagree on n still agree on the calls with the least U. */
static double priority_of(double uniform, uint64_t earlier_calls, uint64_t piece) {
    return uniform * (double)(int64_t)(earlier_calls + (piece > 0)) *
           (double)((piece + 1) * (piece + 1));
}

static uint64_t key_of(uint64_t position, uint64_t earlier_starts) {
    return rt_mix(position ^ earlier_starts * UINT64_C(0x9e3779b97f4a7c15) << 32);
}

static uint64_t draw_of(const rt_communicator *communicator, uint64_t key) {
    return key ^ communicator->name; /* or short-lived ones would all draw alike */
}

static double uniform_of(uint64_t draw) {
    return (double)(int64_t)(draw >> 11) * 0x1p-53;
}

static __attribute__((noinline)) void take_samples(const rt_plan *plan, rt_recording *recording,
                                                   uint64_t earlier_calls, double limit) {
    double uniform = uniform_of(draw_of(plan->communicator, recording->key));
    size_t slots = RT_SAMPLE_WORDS / rt_number_words(number_of(plan));
    uint64_t pieces = RT_CEIL_DIV(plan->slots, slots);
    size_t wanted = 0;
    while (wanted < (isinf(limit) ? pieces : RT_MIN(pieces, MOST_PIECES)) &&
           priority_of(uniform, earlier_calls, wanted) < limit)
        wanted++;
    if (wanted == 0)
        return;
    if (RT_NEW(recording->samples, wanted) != RT_OK) {
        rt_audit.job->ran_out_of_room = true;
        return;
    }
    recording->sample_count = wanted;
    double seconds = rt_wall_seconds() - rt_audit.start_seconds;
    /* A prime stride, larger than any number of pieces, visits each once and scatters them. */
    const uint64_t stride = UINT64_C(2850178704830799659);
    uint64_t piece = rt_mix(recording->key) % pieces;
    for (size_t j = 0; j < wanted; j++) {
        piece = (piece + stride) % pieces;
        rt_sample *sample = &recording->samples[j];
        sample->head =
            (rt_sample_head){.call_key = rt_hash(plan->communicator->name, recording->key),
                             .first_slot = piece * slots,
                             .site_key = recording->local->site->key,
                             .call = recording->call,
                             .count = plan->elements,
                             .seconds = seconds,
                             .priority = priority_of(uniform, earlier_calls, j),
                             .world_rank = (uint32_t)rt_audit.rank,
                             .rank = (uint32_t)plan->communicator->rank,
                             .ranks = plan->kind.ranks,
                             .root = (uint32_t)plan->root,
                             .slots = (uint8_t)RT_MIN(plan->slots - piece * slots, slots),
                             .collective = plan->kind.collective,
                             .number = plan->kind.number,
                             .flags = plan->kind.flags,
                             .in_place = plan->in_place};
        copy_numbers(plan, plan->input, piece * slots, sample->head.slots, sample->inputs);
        check(plan, recording, plan->input, piece * slots, sample->head.slots, true);
    }
}

/* RT_NOT_SKIPPED if the call is sampled or checked. */
static rt_skip_reason enter_site(const rt_plan *plan, rt_recording *recording,
                                 uint64_t *earlier_calls) {
    if (!rt_audit.switched_on)
        return RT_SWITCHED_OFF;
    rt_local_site *local = rt_site_at(plan->path, plan->kind);
    if (!local)
        return RT_NO_ROOM;
    if ((plan->slots > 0 && !is_readable(plan->input, &local->readable[0])) ||
        (plan->result_end > plan->result_first && !is_readable(plan->result, &local->readable[1])))
        return RT_DEVICE_BUFFER;
    /* A new count ranks as a second call: only a site's very first is never thinned out. */
    bool new_count = rt_site_count_call(local, plan->elements);
    *earlier_calls = RT_MIN(local->site->calls - 1, new_count ? 1 : UINT64_MAX);
    local->site->leads |= plan->communicator->rank == 0;
    if (plan->slots > RT_ALWAYS_CHECKED && local->site->first_long_call == 0)
        local->site->first_long_call = local->site->calls;
    rt_audit.job->skipped[RT_OTHER_TYPE] += !plan->may_add_floats;
    recording->sequence = ++rt_audit.sequence;
    recording->local = local;
    recording->call = local->site->calls;
    return RT_NOT_SKIPPED;
}

rt_local_site *rt_begin_fast_sum(const rt_reduction *r) {
    if (r->collective != RT_ALLREDUCE || r->op != MPI_SUM || r->type != MPI_DOUBLE ||
        r->origin != RT_FROM_PROGRAM || r->elements < 1 || r->elements > RT_ALWAYS_CHECKED ||
        !rt_audit.active || !rt_audit.switched_on || rt_audit.threaded || rt_audit.replaces)
        return NULL;
    rt_communicator *c = rt_communicator_of(r->comm);
    if (!c || c->excluded != RT_NOT_SKIPPED)
        return NULL;
    const void *input = r->send == MPI_IN_PLACE ? r->receive : r->send;
    uint64_t draw = draw_of(c, key_of(c->position, 0));
    rt_local_site *local =
        rt_site_at(rt_path_of(r->call), (rt_site_kind){(uint32_t)c->ranks, RT_ALLREDUCE,
                                                       RT_NUMBER_F64, 0, RT_NOT_SKIPPED});
    if (!local || local->site->calls < ALWAYS_TIMED_CALLS || draw % TIMED_ONE_IN == 0 ||
        priority_of(uniform_of(draw), local->site->calls, 0) < rt_priority_limit ||
        !local->latest_size || local->latest_size->count != (uint64_t)r->elements ||
        local->readable[0] != input || local->readable[1] != r->receive ||
        !rt_doubles_are_finite(input, (size_t)r->elements))
        return NULL;
    rt_audit.sequence++;
    local->site->calls++;
    local->site->leads |= c->rank == 0;
    local->latest_size->calls++;
    return local;
}

void rt_end_fast_sum(const rt_reduction *r, rt_local_site *local) {
    rt_communicator_of(r->comm)->position++;
    if (rt_doubles_are_finite(r->receive, (size_t)r->elements))
        return;
    find_not_finite(&(rt_plan){.kind.number = RT_NUMBER_F64},
                    &(rt_recording){local, local->site->calls, .sequence = rt_audit.sequence},
                    r->receive, (size_t)r->elements, false);
}

void rt_recording_begin(rt_plan *plan, rt_recording *recording) {
    memset(recording, 0, offsetof(rt_recording, integers));
    if (rt_audit.replaces && plan->may_add_floats) {
        rt_audit_lock();
        rt_audit.job->unreplaced_calls++; /* until it is */
        rt_audit_unlock();
    }
    if (!plan->communicator) {
        rt_count_skipped((rt_skip_reason)plan->kind.skipped, plan->path);
        return;
    }
    recording->key = key_of(plan->position, plan->starts++);
    uint64_t earlier_calls;
    rt_audit_lock();
    rt_skip_reason reason = enter_site(plan, recording, &earlier_calls);
    double limit = rt_priority_limit;
    rt_audit_unlock();
    if (reason != RT_NOT_SKIPPED) {
        rt_count_skipped(reason, plan->may_add_floats && reason != RT_NO_ROOM ? plan->path : 0);
        return;
    }
    recording->checks_result = plan->may_add_floats && plan->slots <= RT_ALWAYS_CHECKED;
    if (recording->checks_result)
        check(plan, recording, plan->input, 0, plan->slots, true);
    uint64_t draw = draw_of(plan->communicator, recording->key);
    if (priority_of(uniform_of(draw), earlier_calls, 0) < limit)
        take_samples(plan, recording, earlier_calls, limit);
    recording->keeps_integers = !plan->may_add_floats && !recording->samples &&
                                plan->slots <= RT_KEPT_INTEGERS &&
                                plan->kind.collective == RT_ALLREDUCE;
    if (recording->keeps_integers)
        copy_numbers(plan, plan->input, 0, plan->slots, recording->integers);
    bool always = recording->call <= ALWAYS_TIMED_CALLS || plan->slots >= ALWAYS_TIMED_SLOTS;
    if (always || draw % TIMED_ONE_IN == 0) {
        recording->weight = always ? 1 : TIMED_ONE_IN;
        recording->start = rt_wall_seconds();
    }
}

void rt_count_replaced(const rt_recording *recording) {
    rt_audit_lock();
    rt_audit.job->unreplaced_calls--;
    rt_audit.job->replaced_calls++;
    if (recording->local)
        recording->local->site->replaced_calls++;
    rt_audit_unlock();
}

void rt_recording_stop_clock(rt_recording *recording) {
    if (recording->weight == 0)
        return;
    double now = rt_wall_seconds();
    rt_audit_lock();
    recording->local->site->nanoseconds +=
        (uint64_t)(1e9 * recording->weight * (now - recording->start));
    rt_audit.job->seconds = now - rt_audit.start_seconds;
    rt_audit_unlock();
}

/* A growing sum first overflows into the far half of its type. Every rank sees that in the result
 * of an allreduce, so all take the sample, as if it were one of the site's first. */
static __attribute__((noinline)) void sample_if_suspect(const rt_plan *plan,
                                                        rt_recording *recording) {
    const rt_number_info *info = &rt_number_types[plan->kind.number];
    uint64_t results[RT_KEPT_INTEGERS];
    bool suspect = false;
    copy_numbers(plan, plan->result, 0, plan->slots, results);
    for (size_t i = 0; i < plan->slots; i++)
        suspect |=
            rt_number_split(number_of(plan), &results[i]).significand[0] >> (info->precision - 1) !=
            0;
    if (!suspect)
        return;
    rt_audit_lock();
    uint64_t earlier_calls = ++recording->local->suspect_calls;
    double limit = rt_priority_limit;
    rt_audit_unlock();
    take_samples(plan, recording, earlier_calls, limit);
    if (recording->samples)
        memcpy(recording->samples->inputs, recording->integers, plan->slots * sizeof(uint64_t));
}

static __attribute__((noinline)) void finish_samples(const rt_plan *plan, rt_recording *recording) {
    for (size_t j = 0; j < recording->sample_count; j++) {
        rt_sample *sample = &recording->samples[j];
        uint64_t first = RT_MAX(sample->head.first_slot, plan->result_first);
        uint64_t end = RT_MIN(sample->head.first_slot + sample->head.slots, plan->result_end);
        if (first >= end)
            continue;
        size_t place = first - sample->head.first_slot;
        copy_numbers(plan, plan->result, first - plan->result_first, end - first,
                     sample->results + place * rt_number_words(number_of(plan)));
        check(plan, recording, plan->result, first - plan->result_first, end - first, false);
        sample->head.has_result = (uint32_t)(((UINT64_C(1) << (end - first)) - 1) << place);
    }
    rt_audit_lock();
    for (size_t j = 0; j < recording->sample_count; j++)
        rt_spool_commit(&recording->samples[j]);
    rt_audit_unlock();
}

void rt_recording_end(const rt_plan *plan, rt_recording *recording, bool succeeded) {
    if (succeeded && recording->checks_result)
        check(plan, recording, plan->result, 0, plan->result_end - plan->result_first, false);
    if (succeeded && recording->keeps_integers)
        sample_if_suspect(plan, recording);
    recording->checks_result = recording->keeps_integers = false;
    if (!recording->samples)
        return;
    if (succeeded)
        finish_samples(plan, recording);
    rt_release(&recording->samples);
}
