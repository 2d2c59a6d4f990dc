#include "audit/runtime/recording/not_finite.h"

#include "base/valgrind.h"

/* The call's number marks the sighting as present, so it goes in last, in case we are killed. */
void rt_record_sighting(const rt_site_call *call, rt_finiteness what, rt_buffer_side side) {
    rt_sighting *first = &call->local->site->first[what][side];
    rt_audit_lock();
    if (first->call == 0) {
        *first = (rt_sighting){0, call->sequence, (uint64_t)rt_audit.rank};
        atomic_signal_fence(memory_order_seq_cst);
        first->call = call->number;
    }
    rt_audit_unlock();
}

__attribute__((noinline)) void rt_record_not_finite(rt_number_type type, const rt_site_call *call,
                                                    rt_buffer_side side, const void *numbers,
                                                    size_t count) {
    bool seen[RT_FINITE + 1] = {[RT_FINITE] = true};
    for (size_t i = 0; i < count; i++) {
        uint64_t words[2];
        rt_number_load(type, numbers, i, 1, words);
        rt_finiteness what = rt_number_finiteness(type, words);
        if (!seen[what])
            rt_record_sighting(call, what, side);
        seen[what] = true;
    }
}

void rt_check_finite(const rt_plan *plan, const rt_site_call *call, rt_buffer_side side,
                     const void *buffer, uint64_t first, size_t count) {
    if (count == 0 || !plan->may_add_floats)
        return;
    rt_number_type type = rt_type_of_slots(plan);
    const char *numbers = (const char *)buffer + first * rt_number_types[type].bytes;
    rt_mute_valgrind(); /* the program may have set only some of the numbers */
    if (!rt_all_finite(type, numbers, count))
        rt_record_not_finite(type, call, side, numbers, count);
    rt_unmute_valgrind();
}
