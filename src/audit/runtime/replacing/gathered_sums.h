/* Working out a replaced call's results, once this rank has the inputs of all ranks. */
#ifndef RT_AUDIT_RUNTIME_REPLACING_GATHERED_SUMS_H
#define RT_AUDIT_RUNTIME_REPLACING_GATHERED_SUMS_H

#include "audit/runtime/interception/plan.h"

typedef struct rt_gathered {
    const rt_plan *plan;
    const char *inputs; /* rank r's input starts at inputs + r * stride */
    size_t stride;
    uint64_t key; /* the call's; it is the same on all ranks, and in every run */
} rt_gathered;

/* The tree that a shuffle gives the call with this key. */
rt_status rt_shuffled_tree(const rt_replacement *replacement, uint64_t key, int ranks,
                           rt_tree **tree);

/* Writes this rank's results. */
rt_status rt_sum_gathered(const rt_gathered *gathered, const rt_replacement *replacement);

/* Whether the results that are there show the program's own op to be a plain sum: each is within
 * rounding of the terms' sum, and one has been rounded and is none of its terms. */
bool rt_results_show_a_sum(const rt_gathered *gathered);

#endif
