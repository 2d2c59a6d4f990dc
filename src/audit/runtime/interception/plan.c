#include "audit/runtime/interception/plan.h"

#include "audit/runtime/interception/handles.h"
#include "audit/runtime/interception/operands.h"
#include "audit/runtime/recording/paths.h"

static int64_t share_of(const rt_reduction *r, int rank) {
    return r->share_bytes == sizeof(int) ? ((const int *)r->shares)[rank]
                                         : ((const MPI_Count *)r->shares)[rank];
}

/* The elements that a rank receives, out of the `total` that each rank sends. */
typedef struct part {
    int64_t first, received, total;
} part;

/* The total is negative if the shares are missing, or one is negative. */
static part part_by_shares(const rt_reduction *r, int rank, int ranks) {
    const part invalid = {.total = -1};
    if (!r->shares)
        return invalid;
    part own = {.received = share_of(r, rank)};
    for (int other = 0; other < ranks; other++) {
        if (share_of(r, other) < 0)
            return invalid;
        if (other == rank)
            own.first = own.total;
        own.total += share_of(r, other);
    }
    return own;
}

static part part_of_rank(const rt_reduction *r, int rank, int ranks) {
    int64_t n = r->elements;
    switch (rt_blocking_form(r->collective)) {
    case RT_REDUCE: return (part){0, rank == r->root ? n : 0, n};
    case RT_EXSCAN: return (part){0, rank > 0 ? n : 0, n};
    case RT_REDUCE_SCATTER_BLOCK: return (part){rank * n, n, ranks * n};
    case RT_REDUCE_SCATTER: return part_by_shares(r, rank, ranks);
    default: return (part){0, n, n};
    }
}

/* Fills in the plan's slots. Returns false for arguments that the library is about to refuse. */
static bool find_slots(const rt_reduction *r, const rt_communicator *c, uint64_t slots_per_element,
                       rt_plan *plan) {
    part own = part_of_rank(r, c->rank, c->ranks);
    plan->elements = (uint64_t)(r->shares ? own.total : r->elements);
    plan->slots = (uint64_t)own.total * slots_per_element;
    plan->result_first = (uint64_t)own.first * slots_per_element;
    plan->result_end = (uint64_t)(own.first + own.received) * slots_per_element;
    return own.total >= 0 && r->root >= 0 && r->root < c->ranks;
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

static rt_site_kind kind_of(const rt_reduction *r, const rt_communicator *c,
                            const rt_operands *operands) {
    rt_site_kind kind = {.ranks = (uint32_t)c->ranks,
                         .collective = (uint8_t)r->collective,
                         .number = (uint8_t)operands->elements.number,
                         .flags = operands->op_flags,
                         .skipped = RT_NOT_SKIPPED};
    if (operands->elements.is_complex)
        kind.flags |= RT_IS_COMPLEX;
    return kind;
}

static bool may_add_floats(const rt_operands *operands) {
    if (operands->skipped != RT_NOT_SKIPPED)
        return rt_may_hide_a_sum(operands->skipped);
    return operands->elements.number < RT_NUMBER_I8 && !rt_is_extremum(operands->op_flags);
}

void rt_plan_make(const rt_reduction *r, rt_plan *plan) {
    if (!rt_is_communicator(r->comm) || !rt_is_datatype(r->type) || !rt_is_op(r->op))
        return;
    rt_operands operands = {RT_NOT_SKIPPED, {RT_NUMBER_F64, false, "MPI_DOUBLE"}, .numbers = 1};
    if (r->op != MPI_SUM || r->type != MPI_DOUBLE)
        operands = rt_classify_operands(r->op, r->type);
    plan->may_add_floats = may_add_floats(&operands);
    if (r->origin != RT_FROM_PROGRAM && !plan->may_add_floats)
        return;
    rt_communicator *c = NULL;
    rt_skip_reason skipped = reason_to_skip(r, &operands, &c);
    /* An extremum that cannot be checked hides no sum, and so is only counted by its op. */
    if (rt_is_extremum(operands.op_flags) &&
        (skipped != RT_NOT_SKIPPED || rt_audit.records_nothing))
        skipped = RT_OTHER_OP;
    plan->path = skipped == RT_NOT_SKIPPED || plan->may_add_floats ? rt_path_of(r->call) : 0;
    plan->kind.skipped = (uint8_t)skipped;
    if (!c || skipped != RT_NOT_SKIPPED)
        return;
    plan->kind = kind_of(r, c, &operands);
    plan->position = rt_next_position(c, plan->kind);
    plan->datatype = operands.elements.datatype;
    plan->location_bytes = operands.location_bytes;
    plan->starts = 0;
    plan->in_place = r->send == MPI_IN_PLACE;
    plan->root = r->root;
    plan->input = plan->in_place ? r->receive : r->send;
    plan->result = r->receive;
    if (find_slots(r, c, operands.numbers, plan) && has_buffers(r, plan, c->rank))
        plan->communicator = c;
}

void rt_plan_accept(const rt_plan *plan) {
    if (!plan->communicator)
        return;
    if (rt_is_plain_sum(plan->kind))
        plan->communicator->position++;
    else if (rt_is_extremum(plan->kind.flags))
        plan->communicator->extrema++;
    else
        plan->communicator->other_position++;
}
