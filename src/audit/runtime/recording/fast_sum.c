#include "audit/runtime/recording/fast_sum.h"

#include "audit/runtime/recording/extrema.h"
#include "audit/runtime/recording/not_finite.h"
#include "audit/runtime/recording/paths.h"
#include "audit/runtime/recording/priority.h"
#include "audit/runtime/recording/spool_writer.h"
#include "audit/runtime/recording/timing.h"

static bool is_short_allreduce_of_doubles(const rt_reduction *r) {
    return r->collective == RT_ALLREDUCE && r->type == MPI_DOUBLE &&
           (r->op == MPI_SUM || r->op == MPI_MAX || r->op == MPI_MIN) &&
           r->origin == RT_FROM_PROGRAM && r->elements >= 1 && r->elements <= RT_ALWAYS_CHECKED;
}

/* The fast path takes no lock, and replaces nothing. */
static bool audit_is_plain(void) {
    return rt_audit.active && rt_audit.switched_on && !rt_audit.threaded && !rt_audit.replaces &&
           !rt_audit.records_nothing;
}

static bool is_timed_or_sampled(const rt_local_site *local, const rt_communicator *c) {
    uint64_t earlier_calls = local->site->calls;
    uint64_t draw = rt_draw_of(c, rt_key_on_communicator(c->position, 0));
    return rt_timing_weight(earlier_calls + 1, 0, draw) > 0 ||
           rt_priority_of(draw, earlier_calls, 0) < rt_priority_limit;
}

static bool repeats_last_call(const rt_local_site *local, const rt_reduction *r,
                              const void *input) {
    return local->latest_size && local->latest_size->count == (uint64_t)r->elements &&
           local->readable_input == input && local->readable_result == r->receive;
}

static rt_site_kind kind_of(const rt_reduction *r, const rt_communicator *c) {
    rt_site_kind kind = {(uint32_t)c->ranks, RT_ALLREDUCE, RT_NUMBER_F64, 0, RT_NOT_SKIPPED};
    if (r->op != MPI_SUM)
        kind.flags = r->op == MPI_MAX ? RT_TAKES_MAXIMUM : RT_TAKES_MINIMUM;
    return kind;
}

static rt_step step_of(const rt_reduction *r, uint64_t path) {
    rt_step step = {.path = path,
                    .count = (uint64_t)r->elements,
                    .collective = RT_ALLREDUCE,
                    .op = RT_MPI_SUM,
                    .number = RT_NUMBER_F64};
    if (r->op != MPI_SUM)
        step.op = r->op == MPI_MAX ? RT_MPI_MAX : RT_MPI_MIN;
    return step;
}

static bool needs_recording(const rt_reduction *r, const rt_communicator *c,
                            const rt_local_site *local) {
    const void *input = r->send == MPI_IN_PLACE ? r->receive : r->send;
    if (!repeats_last_call(local, r, input))
        return true;
    if (r->op != MPI_SUM)
        return rt_doubles_have_nan(input, (size_t)r->elements);
    return is_timed_or_sampled(local, c) || !rt_doubles_are_finite(input, (size_t)r->elements);
}

rt_local_site *rt_begin_fast_sum(const rt_reduction *r) {
    if (!is_short_allreduce_of_doubles(r) || !audit_is_plain())
        return NULL;
    rt_communicator *c = rt_communicator_of(r->comm);
    if (!c || c->excluded != RT_NOT_SKIPPED)
        return NULL;
    rt_local_site *local = rt_site_at(rt_path_of(r->call), kind_of(r, c));
    if (!local || needs_recording(r, c, local))
        return NULL;
    if (r->op != MPI_SUM)
        rt_audit.job->skipped[RT_OTHER_OP]++;
    rt_begin_step(&c->steps, step_of(r, local->path));
    rt_audit.sequence++;
    local->site->calls++;
    local->site->leads |= c->rank == 0;
    local->latest_size->calls++;
    return local;
}

void rt_end_fast_sum(const rt_reduction *r, rt_local_site *local) {
    rt_communicator *c = rt_communicator_of(r->comm);
    const rt_site_call call = {local, .number = local->site->calls, .sequence = rt_audit.sequence};
    rt_end_step(&c->steps);
    if (r->op != MPI_SUM) {
        uint64_t key = rt_key_on_communicator(rt_next_position(c, kind_of(r, c)), 0);
        c->extrema++;
        rt_check_short_result(c, &call, rt_draw_of(c, key), r->receive, (size_t)r->elements);
        return;
    }
    c->position++;
    if (!rt_doubles_are_finite(r->receive, (size_t)r->elements))
        rt_record_not_finite(RT_NUMBER_F64, &call, RT_IN_RESULT, r->receive, (size_t)r->elements);
}
