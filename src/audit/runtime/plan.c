#include "audit/runtime/plan.h"

#include "collectives/datatypes.h"

#include <errno.h>
#include <sys/syscall.h>
#include <unistd.h>

/* Device memory faults when the host reads it. The kernel reads a signal mask before it rejects an
 * invalid `how`, which makes this a harmless question. */
__attribute__((noinline)) bool rt_host_can_read(const void *buffer) {
    int saved = errno;
    bool faulted = syscall(SYS_rt_sigprocmask, ~0, (uintptr_t)buffer & ~(uintptr_t)7, NULL,
                           sizeof(uint64_t)) != 0 &&
                   errno == EFAULT;
    errno = saved;
    return buffer && !faulted;
}

void rt_count_skipped(rt_skip_reason reason) {
    rt_audit_lock();
    rt_audit.tables->header.skipped[reason]++;
    rt_audit_unlock();
}

static bool is_derived(MPI_Datatype type) {
    int combiner = MPI_COMBINER_NAMED;
    if (type == MPI_DOUBLE || type == MPI_INT || type == MPI_DATATYPE_NULL)
        return false;
#ifdef RT_HAVE_MPI_TYPE_GET_ENVELOPE_C /* the other is an error on a type with large counts */
    MPI_Count unused[4];
    PMPI_Type_get_envelope_c(type, &unused[0], &unused[1], &unused[2], &unused[3], &combiner);
#else
    int unused[3];
    PMPI_Type_get_envelope(type, &unused[0], &unused[1], &unused[2], &combiner);
#endif
    return combiner != MPI_COMBINER_NAMED;
}

static bool commutes(MPI_Op op) {
    int answer = 1;
    if (op != MPI_SUM && op != MPI_MAX && op != MPI_MIN && op != MPI_OP_NULL)
        PMPI_Op_commutative(op, &answer);
    return answer;
}

/* A setting of the library would apply to these calls too, whoever makes them. */
static __attribute__((noinline)) rt_skip_reason skip_other_operands(const rt_reduction *r) {
    bool derived = is_derived(r->type);
    bool ordered = !commutes(r->op);
    rt_audit_lock();
    rt_audit.tables->header.derived_type_calls += derived;
    rt_audit.tables->header.non_commutative_calls += ordered;
    rt_audit_unlock();
    if (r->origin != RT_FROM_PROGRAM)
        return RT_NOT_SKIPPED;
    return r->op != MPI_SUM ? RT_OTHER_OP : derived ? RT_DERIVED_TYPE : RT_OTHER_TYPE;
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
    plan->call = (rt_call){
        .collective = r->collective, .in_place = r->send == MPI_IN_PLACE, .root = r->root};
    if (r->op != MPI_SUM || (r->type != MPI_DOUBLE && !rt_identify_type(r->type, &plan->call))) {
        plan->skipped = skip_other_operands(r);
        return;
    }
    if (r->origin != RT_FROM_PROGRAM) {
        plan->skipped = RT_THROUGH_PMPI;
        return;
    }
    rt_communicator *c = rt_communicator_of(r->comm);
    plan->skipped = c ? c->excluded : RT_NOT_SKIPPED;
    if (!c || c->excluded != RT_NOT_SKIPPED)
        return;
    plan->call.ranks = c->size;
    plan->position = c->position++;
    plan->starts = 0;
    plan->caller = r->caller;
    plan->input = r->send == MPI_IN_PLACE ? r->receive : r->send;
    plan->result = r->receive;
    plan->communicator = find_result(r, c->rank, c->size, plan) ? c : NULL;
}
