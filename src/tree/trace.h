/* Traces: the additions that an instrumented MPI_Op saw, and the trees rebuilt from them.
 *
 * To trace a collective, each rank contributes a token, a number that names it, in place of data.
 * The op does not add. It makes a new token from its two operands, and records all three:
 *
 *     ranks 0, 1 and 2 contribute a, b and c
 *     one rank records     x = a + b
 *     another records      y = x + c
 *     the result is y, so the tree is ((0,1),2)
 *
 * The token of a sum is a hash of its operands' tokens. So a subtree has the same token on every
 * rank and in every element, a trace holds it only once, and elements with the same result have the
 * same tree. */
#ifndef RT_TREE_TRACE_H
#define RT_TREE_TRACE_H

#include "base/map.h"
#include "tree/forest.h"

/* The token of an element that is not being traced. Its additions are not recorded. */
#define RT_NO_TOKEN UINT64_C(0)

/* The tokens of one attempt at tracing. */
typedef struct rt_token_space {
    unsigned bits; /* a token must fit in one element of the traced datatype */
    uint64_t salt; /* short tokens can collide, and another salt then gives other tokens */
} rt_token_space;

uint64_t rt_leaf_token(rt_token_space space, size_t leaf);

/* Swapping the operands gives the same token, as it gives the same sum. */
uint64_t rt_sum_token(rt_token_space space, uint64_t a, uint64_t b);

/* The tokens of one addition. In a trace, left ≤ right. */
typedef struct rt_record {
    uint64_t result, left, right;
} rt_record;

/* A set of records, in the order in which they were first added. Zero-initialise it. */
typedef struct rt_trace {
    rt_record *records;
    size_t count, capacity;
    rt_map seen; /* from a record's digest to its index */
} rt_trace;

#define RT_SCOPED_TRACE __attribute__((cleanup(rt_trace_clear))) rt_trace

/* Adds the record, unless the trace has it already. */
rt_status rt_trace_add(rt_trace *trace, rt_record record);
void rt_trace_clear(rt_trace *trace);

/* A hash of the records that does not depend on their order. */
uint64_t rt_trace_digest(const rt_trace *trace);

/* Rebuilds the forest's trees from `joined`, which holds the records of all ranks. Kind i gets the
 * tree whose result is root_tokens[i], unless that is RT_NO_TOKEN or the kind has a tree already.
 *
 * It returns RT_NO_TREE if the records do not add every leaf exactly once. Even if they are damaged
 * or form a loop, it ends after O(leaves) steps for each tree. */
rt_status rt_trace_rebuild(const rt_trace *joined, const uint64_t *leaf_tokens, size_t leaves,
                           const uint64_t *root_tokens, rt_forest *forest);

#endif
