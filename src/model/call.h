/* A reduction's arguments, as far as they can decide its algorithm. No MPI is needed to hold one.
 */
#ifndef RT_MODEL_CALL_H
#define RT_MODEL_CALL_H

#include "arith/format.h"
#include "base/named_enum.h"

/* Audit files store these by their order, so a new one goes last. */
#define RT_EACH_COLLECTIVE(X)                                                                      \
    X(RT_ALLREDUCE, "allreduce")                                                                   \
    X(RT_REDUCE, "reduce")                                                                         \
    X(RT_IALLREDUCE, "iallreduce")                                                                 \
    X(RT_IREDUCE, "ireduce")                                                                       \
    X(RT_REDUCE_SCATTER, "reduce_scatter")                                                         \
    X(RT_REDUCE_SCATTER_BLOCK, "reduce_scatter_block")                                             \
    X(RT_SCAN, "scan")                                                                             \
    X(RT_EXSCAN, "exscan")                                                                         \
    X(RT_IREDUCE_SCATTER, "ireduce_scatter")                                                       \
    X(RT_IREDUCE_SCATTER_BLOCK, "ireduce_scatter_block")                                           \
    X(RT_ISCAN, "iscan")                                                                           \
    X(RT_IEXSCAN, "iexscan")
RT_NAMED_ENUM(rt_collective, RT_EACH_COLLECTIVE, RT_COLLECTIVE_COUNT)
#define RT_COLLECTIVES ((int)RT_COLLECTIVE_COUNT) /* an int compares with an enum of any type */

/* The blocking collective that gives the same result. */
static inline rt_collective rt_blocking_form(rt_collective collective) {
    switch (collective) {
    case RT_IALLREDUCE: return RT_ALLREDUCE;
    case RT_IREDUCE: return RT_REDUCE;
    case RT_IREDUCE_SCATTER: return RT_REDUCE_SCATTER;
    case RT_IREDUCE_SCATTER_BLOCK: return RT_REDUCE_SCATTER_BLOCK;
    case RT_ISCAN: return RT_SCAN;
    case RT_IEXSCAN: return RT_EXSCAN;
    case RT_ALLREDUCE:
    case RT_REDUCE:
    case RT_REDUCE_SCATTER:
    case RT_REDUCE_SCATTER_BLOCK:
    case RT_SCAN:
    case RT_EXSCAN: break;
    }
    return collective;
}

/* The largest message size of a call that roundtree makes in order to study it. */
#define RT_MAX_MESSAGE_BYTES (UINT64_C(1) << 30)

typedef struct rt_call {
    rt_collective collective;
    rt_format format;
    bool is_complex, in_place;
    int ranks; /* the rank count */
    /* The element count, as MPI takes it. In reduce_scatter_block that is each rank's share. In
     * reduce_scatter it is the sum of the shares, which are as equal as can be. */
    int count;
    int root;
    int reader; /* the rank whose result is looked at; in a reduce_scatter, each for its share */
} rt_call;

/* The reader that sees the most: the root of a reduce, the last rank of a scan, else rank 0. */
int rt_main_reader(const rt_call *call);

/* How many ranks' inputs the reader's result holds. They are always the first ranks, and all of
 * them except in a scan. */
size_t rt_call_leaves(const rt_call *call);

static inline size_t rt_call_components(const rt_call *call) {
    return call->is_complex ? 2 : 1;
}

static inline size_t rt_call_element_bytes(const rt_call *call) {
    return rt_call_components(call) * rt_formats[call->format].bytes;
}

/* The real numbers in one rank's input. A complex element is two, each summed by itself. */
size_t rt_call_slots(const rt_call *call);

static inline size_t rt_call_bytes(const rt_call *call) {
    return rt_call_slots(call) * rt_formats[call->format].bytes;
}

bool rt_call_scatters(const rt_call *call);
bool rt_call_scans(const rt_call *call);

/* "f64", "complex-f32" and so on. */
const char *rt_call_type_name(const rt_call *call);

/* Sets the call's format and is_complex from such a name; false if there is no such type. */
bool rt_set_call_type(rt_call *call, const char *name);

#endif
