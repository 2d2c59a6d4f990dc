/* Deciding whether a reduction is audited, and finding where its numbers are.
 *
 * The six collectives differ in which part of the sums each rank receives. A plan hides that. It
 * numbers the real numbers of the whole input from 0, and calls each a "slot", so a complex element
 * has two slots. For a reduce_scatter_block of 2 doubles a rank, on rank 1 of 3:
 *
 *     slots of the input     0 1 2 3 4 5      slots = 6
 *     the receive buffer         2 3          result_first = 2, result_end = 4
 */
#ifndef RT_AUDIT_RUNTIME_INTERCEPTION_PLAN_H
#define RT_AUDIT_RUNTIME_INTERCEPTION_PLAN_H

#include "audit/runtime/interception/communicators.h"
#include "base/hash.h"

typedef enum rt_mode { RT_BLOCKING, RT_NONBLOCKING, RT_PERSISTENT } rt_mode;

typedef enum rt_origin {
    RT_FROM_PROGRAM,
    RT_FROM_TOOL,    /* another tool's own sum, or the library's, made by the PMPI name */
    RT_FROM_WRAPPER, /* a nested arrival of a call that is already being recorded */
} rt_origin;

/* A reduction as the program made it, in any language. */
typedef struct rt_reduction {
    rt_origin origin;
    rt_call_mark call;
    rt_collective collective;
    rt_mode mode;
    const void *send; /* or MPI_IN_PLACE */
    void *receive;
    int64_t elements;   /* MPI's argument `count`; a reduce_scatter has `shares` instead */
    const void *shares; /* the number of elements that each rank receives */
    size_t share_bytes; /* the size of an int or of an MPI_Count, whichever `shares` holds */
    MPI_Datatype type;
    MPI_Op op;
    int root;
    MPI_Comm comm;
} rt_reduction;

/* What an audited reduction reads and writes. A persistent request keeps one for all its starts. */
typedef struct rt_plan {
    rt_communicator *communicator; /* NULL if the reduction is not audited */
    /* If it is not audited, kind.skipped says why. That is RT_NOT_SKIPPED for a call that is not
     * even counted, such as one with invalid arguments. */
    rt_site_kind kind;
    bool may_add_floats; /* false for integers, and for ops such as MPI_MAX */
    bool in_place;
    int root;
    const char *datatype;  /* its name in MPI; empty for a derived one */
    size_t location_bytes; /* in an element of MPI_MAXLOC or MPI_MINLOC; else 0 */
    uint64_t path;         /* the key of its call path */
    uint64_t elements;     /* MPI's argument `count`, or the sum of a reduce_scatter's shares */
    uint64_t slots;        /* in each rank's input */
    uint64_t position;     /* among the calls on its communicator */
    uint64_t starts;       /* how often it has been started */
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

static inline rt_number_type rt_type_of_slots(const rt_plan *plan) {
    return (rt_number_type)plan->kind.number;
}

/* Whether it is MPI_SUM on single or double precision. */
static inline bool rt_is_plain_sum(rt_site_kind kind) {
    return rt_number_has_format((rt_number_type)kind.number) && !(kind.flags & RT_HAS_USER_OP) &&
           !rt_is_extremum(kind.flags);
}

/* Plain sums are numbered upwards from 0, extrema upwards from the middle of the range, and all
 * other calls downwards from the top. That gives each call the same position as in the audits of
 * every release, which `diff` relies on. */
static inline uint64_t rt_next_position(const rt_communicator *c, rt_site_kind kind) {
    if (rt_is_extremum(kind.flags))
        return (UINT64_C(1) << 63) + c->extrema;
    return rt_is_plain_sum(kind) ? c->position : ~c->other_position;
}

/* The key of one start of a call on the communicator with this name. It seeds a shuffle. */
static inline uint64_t rt_key_of_call(uint64_t name, const rt_plan *plan, uint64_t earlier_starts) {
    return rt_hash(rt_hash(name, plan->position), earlier_starts);
}

#endif
