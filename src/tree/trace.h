/* Traces: the additions that an instrumented MPI_Op saw, and the trees rebuilt from them.
 *
 * Tokens stand in for data. The token of a sum is a hash of its operands' tokens, so one subtree
 * has one token on every rank and in every element, and a trace holds it once. */
#ifndef RT_TREE_TRACE_H
#define RT_TREE_TRACE_H

#include "base/map.h"
#include "tree/forest.h"

/* The token of an element that is not being traced. Its additions are not recorded. */
#define RT_NO_TOKEN UINT64_C(0)

typedef struct rt_token_space {
    unsigned bits; /* of one element */
    uint64_t salt; /* another salt resolves a collision of short tokens */
} rt_token_space;

uint64_t rt_leaf_token(rt_token_space space, size_t leaf);
uint64_t rt_sum_token(rt_token_space space, uint64_t a, uint64_t b);

/* One addition, with left ≤ right. */
typedef struct rt_record {
    uint64_t result, left, right;
} rt_record;

/* A set of records, in the order of their first coming. Zero-initialise it. */
typedef struct rt_trace {
    rt_record *records;
    size_t count, capacity;
    rt_map seen;
} rt_trace;

#define RT_SCOPED_TRACE __attribute__((cleanup(rt_trace_clear))) rt_trace

rt_status rt_trace_add(rt_trace *trace, rt_record record);
void rt_trace_clear(rt_trace *trace);

/* The same for the same records, in any order. */
uint64_t rt_trace_digest(const rt_trace *trace);

/* Gives kind i of the forest the tree under root_tokens[i], unless that is RT_NO_TOKEN or it has
 * one. `joined` holds every rank's records. Whatever the tokens, this ends after O(leaves) steps a
 * tree; RT_NO_TREE means that they do not form one. */
rt_status rt_trace_rebuild(const rt_trace *joined, const uint64_t *leaf_tokens, size_t leaves,
                           const uint64_t *root_tokens, rt_forest *forest);

#endif
