/* Which reductions are audited, and where their numbers are. */
#include "audit/watch.h"

#include "mpi/exact.h"

void rt_count_passed(rt_reason reason) {
    rt_audit_lock();
    rt_audit.tables->header.passed[reason]++;
    rt_audit_unlock();
}

static void pass_other_op(MPI_Op op) {
    int commutes = 1;
    if (op != MPI_MAX && op != MPI_MIN && op != MPI_OP_NULL)
        PMPI_Op_commutative(op, &commutes);
    rt_audit_lock();
    rt_audit.tables->header.passed[RT_OTHER_OP]++;
    rt_audit.tables->header.non_commutative_calls += !commutes;
    rt_audit_unlock();
}

static void pass_other_type(MPI_Datatype type) {
    int combiner = MPI_COMBINER_NAMED;
    int unused[3];
    if (type != MPI_INT && type != MPI_DATATYPE_NULL)
        PMPI_Type_get_envelope(type, &unused[0], &unused[1], &unused[2], &combiner);
    rt_count_passed(combiner == MPI_COMBINER_NAMED ? RT_OTHER_TYPE : RT_DERIVED_TYPE);
}

static int64_t share_of(const rt_reduction *r, int rank) {
    return r->share_bytes == sizeof(int) ? ((const int *)r->shares)[rank]
                                         : ((const MPI_Count *)r->shares)[rank];
}

/* In elements. False for arguments that the library is about to refuse. */
static bool find_result(const rt_reduction *r, int rank, int size, rt_plan *plan) {
    int64_t count = r->count;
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
    uint64_t components = rt_call_components(&plan->call);
    plan->count = (uint64_t)count;
    plan->slots = (uint64_t)total * components;
    plan->result_first = (uint64_t)first * components;
    plan->result_end = (uint64_t)(first + received) * components;
    return count >= 0 && r->root >= 0 && r->root < size;
}

void rt_plan_make(const rt_reduction *r, rt_plan *plan) {
    plan->communicator = NULL;
    if (r->op != MPI_SUM) {
        pass_other_op(r->op);
        return;
    }
    plan->call = (rt_call){
        .collective = r->collective, .in_place = r->send == MPI_IN_PLACE, .root = r->root};
    if (r->type != MPI_DOUBLE && !rt_identify_type(r->type, &plan->call)) {
        pass_other_type(r->type);
        return;
    }
    rt_communicator *c =
        r->comm == MPI_COMM_WORLD ? &rt_world : rt_communicator_of(r->comm, r->mode == RT_BLOCKING);
    if (c && c->excluded != RT_REASONS)
        rt_count_passed(c->excluded);
    if (!c || c->excluded != RT_REASONS)
        return;
    plan->call.ranks = c->size;
    plan->position = c->position++;
    plan->starts = 0;
    plan->caller = r->caller;
    plan->input = r->send == MPI_IN_PLACE ? r->receive : r->send;
    plan->result = r->receive;
    plan->communicator = find_result(r, c->rank, c->size, plan) ? c : NULL;
}
