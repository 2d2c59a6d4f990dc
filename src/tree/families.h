/* The named families of trees. Each adds its inputs in their natural order. */
#ifndef RT_TREE_FAMILIES_H
#define RT_TREE_FAMILIES_H

#include "tree/tree.h"

enum { RT_MAX_STAGES = 32 };

rt_status rt_tree_sequential(uint64_t leaves, rt_tree **tree);

/* Recursive halving; the left half takes the odd leaf. */
rt_status rt_tree_pairwise(uint64_t leaves, rt_tree **tree);

/* Chains of ratios[0] leaves, chains of ratios[1] of their totals, and so on; one last chain takes
 * whatever remains. The last chain of a stage may be short. */
rt_status rt_tree_stages(uint64_t leaves, const uint64_t *ratios, size_t stages, rt_tree **tree);

/* Neighbours at distance 1, then 2, 4...: a reduction to rank 0. */
rt_status rt_tree_binomial(uint64_t leaves, rt_tree **tree);

/* The first ranks pair up until a power of two is left, which then adds as a binomial tree. */
rt_status rt_tree_recursive_doubling(uint64_t leaves, rt_tree **tree);

/* numpy.sum of a contiguous array in NumPy 1.24, with the default buffer size. */
rt_status rt_tree_numpy(uint64_t leaves, rt_tree **tree);

/* Whether `text` starts with a family's name and a colon. */
bool rt_is_tree_spec(const char *text);

#endif
