/* The named families of trees. Most add their inputs in their natural order. */
#ifndef RT_TREE_FAMILIES_H
#define RT_TREE_FAMILIES_H

#include "tree/tree.h"

#include <roundtree/theory.h>

rt_status rt_tree_sequential(uint64_t leaves, rt_tree **tree);

/* Recursive halving; the left half takes the odd leaf. */
rt_status rt_tree_pairwise(uint64_t leaves, rt_tree **tree);

/* Neighbours at distance 1, then 2, 4...: a reduction to rank 0. */
rt_status rt_tree_binomial(uint64_t leaves, rt_tree **tree);

/* The first ranks pair up until a power of two is left, which then adds as a binomial tree. */
rt_status rt_tree_recursive_doubling(uint64_t leaves, rt_tree **tree);

/* numpy.sum of a contiguous array in NumPy 1.24, with the default buffer size. */
rt_status rt_tree_numpy(uint64_t leaves, rt_tree **tree);

/* A chain round a ring, from one of its ranks. */
rt_status rt_tree_ring(uint64_t leaves, uint64_t first, rt_tree **tree);

/* The rank at which a ring starts an element's chain. */
uint64_t rt_ring_chunk(uint64_t ranks, uint64_t elements, uint64_t element);

/* Joins two parts at random until one is left. Any tree can come of that, and most are shallow. */
rt_status rt_tree_random(uint64_t leaves, uint64_t seed, rt_tree **tree);

/* Whether `text` starts with a family's name and a colon. */
bool rt_is_tree_spec(const char *text);

#endif
