#include "audit/runtime/recording/overflow.h"

#include "audit/runtime/recording/spool_writer.h"

bool rt_keep_integers(const rt_plan *plan, rt_kept_integers *kept) {
    if (plan->may_add_floats || plan->slots > RT_MOST_KEPT_INTEGERS ||
        plan->kind.collective != RT_ALLREDUCE)
        return false;
    rt_copy_numbers(plan, plan->input, 0, plan->slots, kept->inputs);
    return true;
}

static bool has_result_in_outer_half(const rt_plan *plan) {
    rt_number_type type = rt_type_of_slots(plan);
    uint64_t results[RT_MOST_KEPT_INTEGERS];
    rt_copy_numbers(plan, plan->result, 0, plan->slots, results);
    for (size_t i = 0; i < plan->slots; i++) {
        uint64_t magnitude = rt_number_split(type, &results[i]).significand[0];
        if (magnitude >> (rt_number_types[type].precision - 1) != 0)
            return true;
    }
    return false;
}

/* Such calls are numbered apart from the site's others, so that the first of them are all kept. */
__attribute__((noinline)) void rt_sample_if_overflow_is_likely(const rt_plan *plan,
                                                               const rt_site_call *call,
                                                               const rt_kept_integers *kept,
                                                               rt_open_samples *samples) {
    if (!has_result_in_outer_half(plan))
        return;
    rt_audit_lock();
    uint64_t earlier_calls = ++call->local->suspect_calls;
    double limit = rt_priority_limit;
    rt_audit_unlock();
    rt_take_samples(plan, call, earlier_calls, limit, samples);
    if (samples->items)
        memcpy(samples->items->inputs, kept->inputs, plan->slots * sizeof *kept->inputs);
}
