/* Which reductions are audited, and where their numbers are. */
#ifndef RT_AUDIT_RUNTIME_INTERCEPTION_PLAN_H
#define RT_AUDIT_RUNTIME_INTERCEPTION_PLAN_H

#include "audit/runtime/interception/communicators.h"
#include "base/hash.h"

typedef enum rt_mode { RT_BLOCKING, RT_NONBLOCKING, RT_PERSISTENT } rt_mode;

typedef enum rt_origin {
    RT_FROM_PROGRAM,
    RT_FROM_TOOL,    /* by its PMPI name: another tool's own call, or the library's */
    RT_FROM_WRAPPER, /* seen already, or ours */
} rt_origin;

/* A reduction as the program made it, in any language. */
typedef struct rt_reduction {
    rt_origin origin;
    rt_call_mark call;
    rt_collective collective;
    rt_mode mode;
    const void *send; /* or MPI_IN_PLACE */
    void *receive;
    int64_t elements;   /* unused in a reduce_scatter, which has */
    const void *shares; /* one for each rank, */
    size_t share_bytes; /* each of this size */
    MPI_Datatype type;
    MPI_Op op;
    int root;
    MPI_Comm comm;
} rt_reduction;

/* What an audited reduction reads and writes. A persistent request keeps one for all its starts. */
typedef struct rt_plan {
    rt_communicator *communicator; /* NULL if the reduction is not audited */
    rt_site_kind kind; /* then, `skipped` says why; RT_NOT_SKIPPED if it is not counted */
    bool may_add_floats;
    bool in_place;
    int root;
    uint64_t path;
    uint64_t elements, slots;
    uint64_t position, starts;
    const void *input;
    const void *result;
    uint64_t result_first, result_end; /* the slots that this rank receives */
} rt_plan;

/* Decides whether the reduction is audited. One whose arguments are plainly wrong is not, and the
 * library gets it untouched. */
void rt_plan_make(const rt_reduction *reduction, rt_plan *plan);

/* Once the library has accepted the call, it takes its position on its communicator. A call that is
 * refused takes none, since the other ranks may not have made it. */
void rt_plan_accept(const rt_plan *plan);

static inline rt_number_type rt_number_type_of(const rt_plan *plan) {
    return (rt_number_type)plan->kind.number;
}

/* Whether it is MPI_SUM on single or double precision. */
static inline bool rt_is_plain_sum(rt_site_kind kind) {
    return rt_number_has_format((rt_number_type)kind.number) && !(kind.flags & RT_HAS_USER_OP);
}

/* Of one start of a call on the communicator with this name. */
static inline uint64_t rt_key_of_call(uint64_t name, const rt_plan *plan, uint64_t earlier_starts) {
    return rt_hash(rt_hash(name, plan->position), earlier_starts);
}

#endif
