#include "audit/runtime/interception/plan.h"

#include "audit/runtime/interception/handles.h"
#include "audit/runtime/interception/operands.h"
#include "audit/runtime/recording/paths.h"

static int64_t share_of(const rt_reduction *r, int rank) {
    return r->share_bytes == sizeof(int) ? ((const int *)r->shares)[rank]
                                         : ((const MPI_Count *)r->shares)[rank];
}

/* In elements. False for arguments that the library is about to refuse. */
static bool find_result(const rt_reduction *r, int rank, int size, uint64_t components,
                        rt_plan *plan) {
    int64_t count = r->elements;
    int64_t total = count;
    int64_t first = 0;
    int64_t received = count;
    switch (rt_blocking_form(r->collective)) {
    case RT_REDUCE: received = rank == r->root ? count : 0; break;
    case RT_EXSCAN: received = rank > 0 ? count : 0; break;
    case RT_REDUCE_SCATTER_BLOCK:
        first = rank * count;
        total = size * count;
        break;
    case RT_REDUCE_SCATTER:
        total = r->shares ? 0 : -1;
        for (int other = 0; other < size && total >= 0; other++) {
            first = other == rank ? total : first;
            total = share_of(r, other) < 0 ? -1 : total + share_of(r, other);
        }
        count = total;
        received = total < 0 ? 0 : share_of(r, rank);
        break;
    default: break;
    }
    plan->elements = (uint64_t)count;
    plan->slots = (uint64_t)total * components;
    plan->result_first = (uint64_t)first * components;
    plan->result_end = (uint64_t)(first + received) * components;
    return count >= 0 && r->root >= 0 && r->root < size;
}

static rt_skip_reason reason_to_skip(const rt_reduction *r, const rt_operands *operands,
                                     rt_communicator **communicator) {
    if (r->origin != RT_FROM_PROGRAM)
        return RT_THROUGH_PMPI;
    if (operands->skipped != RT_NOT_SKIPPED)
        return operands->skipped;
    *communicator = rt_communicator_of(r->comm);
    return *communicator ? (*communicator)->excluded : RT_NOT_SKIPPED;
}

/* A rank's receive buffer matters only if it receives something, but the libraries refuse
 * MPI_IN_PLACE there in most collectives. */
static bool has_buffers(const rt_reduction *r, const rt_plan *plan, int rank) {
    rt_collective form = rt_blocking_form(r->collective);
    bool is_bystander = form == RT_REDUCE && rank != r->root;
    if (is_bystander && plan->in_place)
        return false;
    if (r->receive == MPI_IN_PLACE && !is_bystander && !(form == RT_EXSCAN && rank == 0))
        return false;
    return (plan->input || plan->slots == 0) &&
           (r->receive || plan->result_end == plan->result_first);
}

void rt_plan_make(const rt_reduction *r, rt_plan *plan) {
    if (!rt_is_communicator(r->comm) || !rt_is_datatype(r->type) || !rt_is_op(r->op))
        return;
    rt_operands operands = {RT_NOT_SKIPPED, {RT_NUMBER_F64, false}, false, 1};
    if (r->op != MPI_SUM || r->type != MPI_DOUBLE)
        operands = rt_classify_operands(r->op, r->type);
    plan->may_add_floats = operands.skipped == RT_NOT_SKIPPED
                               ? operands.elements.number < RT_NUMBER_I8
                               : rt_may_hide_a_sum(operands.skipped);
    if (r->origin != RT_FROM_PROGRAM && !plan->may_add_floats)
        return;
    rt_communicator *c = NULL;
    rt_skip_reason skipped = reason_to_skip(r, &operands, &c);
    plan->path = skipped == RT_NOT_SKIPPED || plan->may_add_floats ? rt_path_of(r->call) : 0;
    plan->kind.skipped = (uint8_t)skipped;
    if (!c || skipped != RT_NOT_SKIPPED)
        return;
    plan->kind = (rt_site_kind){(uint32_t)c->ranks, (uint8_t)r->collective,
                                (uint8_t)operands.elements.number,
                                (uint8_t)((operands.elements.is_complex ? RT_IS_COMPLEX : 0) |
                                          (operands.has_user_op ? RT_HAS_USER_OP : 0)),
                                RT_NOT_SKIPPED};
    /* Plain sums are counted apart, so that they have the positions of every release, for `diff`.
     */
    plan->position = rt_is_plain_sum(plan->kind) ? c->position : ~c->other_position;
    plan->starts = 0;
    plan->in_place = r->send == MPI_IN_PLACE;
    plan->root = r->root;
    plan->input = plan->in_place ? r->receive : r->send;
    plan->result = r->receive;
    if (find_result(r, c->rank, c->ranks, operands.numbers, plan) && has_buffers(r, plan, c->rank))
        plan->communicator = c;
}

void rt_plan_accept(const rt_plan *plan) {
    if (plan->communicator && rt_is_plain_sum(plan->kind))
        plan->communicator->position++;
    else if (plan->communicator)
        plan->communicator->other_position++;
}
