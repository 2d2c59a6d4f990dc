#include "audit/runtime/recording/recording.h"

#include "audit/runtime/recording/extrema.h"
#include "audit/runtime/recording/host_memory.h"
#include "audit/runtime/recording/not_finite.h"
#include "audit/runtime/recording/priority.h"
#include "audit/runtime/recording/spool_writer.h"
#include "base/valgrind.h"

/* Asking Linux takes a system call, so each site remembers the latest buffer that passed. */
static bool is_readable(const void *buffer, const void **latest_readable) {
    if (buffer && buffer == *latest_readable)
        return true;
    if (!rt_host_can_read(buffer))
        return false;
    /* A remembered buffer lets sums take the fast path, which has no time to mute valgrind. */
    if (!rt_is_under_valgrind())
        *latest_readable = buffer;
    return true;
}

static bool buffers_are_readable(const rt_plan *plan, rt_local_site *local) {
    bool receives = plan->result_end > plan->result_first;
    return (plan->slots == 0 || is_readable(plan->input, &local->readable_input)) &&
           (!receives || is_readable(plan->result, &local->readable_result));
}

/* Counts the call at its site, and sets the number of earlier calls on which its priority rests.
 * The result is RT_NOT_SKIPPED, or else says why the call cannot be looked at. */
static rt_skip_reason count_at_site(const rt_plan *plan, rt_site_call *call,
                                    uint64_t *earlier_calls) {
    if (!rt_audit.switched_on)
        return RT_SWITCHED_OFF;
    rt_local_site *local = rt_site_at(plan->path, plan->kind);
    if (!local || (!local->details && !rt_add_details(local, plan->datatype)))
        return RT_NO_ROOM;
    if (!buffers_are_readable(plan, local))
        return RT_DEVICE_BUFFER;
    *earlier_calls = local->site->calls;
    /* A new element count may select another algorithm, so it is sampled like a second call. */
    if (rt_site_count_call(local, plan->elements))
        *earlier_calls = RT_MIN(*earlier_calls, 1);
    local->details->own_op_calls += (plan->kind.flags & RT_HAS_USER_OP) != 0;
    local->site->leads |= plan->communicator->rank == 0;
    if (rt_is_extremum(plan->kind.flags))
        rt_audit.job->skipped[RT_OTHER_OP]++;
    else if (!plan->may_add_floats)
        rt_audit.job->skipped[RT_OTHER_TYPE]++;
    else if (plan->slots > RT_ALWAYS_CHECKED && local->site->first_long_call == 0)
        local->site->first_long_call = local->site->calls;
    call->sequence = ++rt_audit.sequence;
    call->local = local;
    call->number = local->site->calls;
    return RT_NOT_SKIPPED;
}

static void count_as_skipped(const rt_plan *plan, rt_skip_reason reason) {
    bool is_listed = plan->may_add_floats && reason != RT_NO_ROOM;
    rt_count_skipped(rt_is_extremum(plan->kind.flags) ? RT_OTHER_OP : reason,
                     is_listed ? plan->path : 0);
}

/* Extrema must not take the room of the sums' samples, so a site gets just one, from its first
 * call. That shows which sites are aliases, and what the buffer holds. */
static void begin_extremum(const rt_plan *plan, rt_recording *recording) {
    rt_check_extremum_input(plan, &recording->call);
    recording->checks_result = true;
    if (recording->call.number == 1 && plan->location_bytes == 0)
        rt_take_samples(plan, &recording->call, 0, DBL_MIN, &recording->samples);
}

void rt_recording_begin(rt_plan *plan, rt_recording *recording) {
    rt_site_call *call = &recording->call;
    memset(recording, 0, offsetof(rt_recording, integers));
    if (rt_audit.replaces && plan->may_add_floats) {
        rt_audit_lock();
        rt_audit.job->unreplaced_calls++;
        rt_audit_unlock();
    }
    if (!plan->communicator) {
        rt_count_skipped((rt_skip_reason)plan->kind.skipped, plan->path);
        return;
    }
    call->key = rt_key_on_communicator(plan->position, plan->starts++);
    if (rt_audit.records_nothing)
        return;
    uint64_t earlier_calls;
    rt_audit_lock();
    rt_skip_reason reason = count_at_site(plan, call, &earlier_calls);
    double limit = rt_priority_limit;
    rt_audit_unlock();
    if (reason != RT_NOT_SKIPPED) {
        count_as_skipped(plan, reason);
        return;
    }
    if (rt_is_extremum(plan->kind.flags)) {
        begin_extremum(plan, recording);
        return;
    }
    recording->checks_result = plan->may_add_floats && plan->slots <= RT_ALWAYS_CHECKED;
    if (recording->checks_result)
        rt_check_finite(plan, call, RT_IN_INPUT, plan->input, 0, plan->slots);
    uint64_t draw = rt_draw_of(plan->communicator, call->key);
    if (rt_priority_of(draw, earlier_calls, 0) < limit)
        rt_take_samples(plan, call, earlier_calls, limit, &recording->samples);
    if (!recording->samples.items)
        recording->keeps_integers = rt_keep_integers(plan, &recording->integers);
    recording->clock = rt_start_clock(rt_timing_weight(call->number, plan->slots, draw));
}

void rt_recording_stop_clock(const rt_recording *recording) {
    rt_stop_clock(&recording->clock, &recording->call);
}

void rt_recording_end(const rt_plan *plan, rt_recording *recording, bool succeeded) {
    const rt_site_call *call = &recording->call;
    if (succeeded && recording->checks_result && rt_is_extremum(plan->kind.flags))
        rt_check_extremum_result(plan, call);
    else if (succeeded && recording->checks_result)
        rt_check_finite(plan, call, RT_IN_RESULT, plan->result, 0,
                        plan->result_end - plan->result_first);
    if (succeeded && recording->keeps_integers)
        rt_sample_if_overflow_is_likely(plan, call, &recording->integers, &recording->samples);
    recording->checks_result = recording->keeps_integers = false;
    if (!recording->samples.items)
        return;
    if (succeeded)
        rt_finish_samples(plan, call, &recording->samples);
    rt_release(&recording->samples.items);
}

void rt_count_replaced(const rt_recording *recording) {
    rt_audit_lock();
    rt_audit.job->unreplaced_calls--;
    rt_audit.job->replaced_calls++;
    if (recording->call.local)
        recording->call.local->site->replaced_calls++;
    rt_audit_unlock();
}
