/* The named families of trees. Most add their inputs in their natural order. */
#ifndef RT_TREE_FAMILIES_H
#define RT_TREE_FAMILIES_H

#include "tree/tree.h"

#include <roundtree/theory.h>

/* A plain loop's chain: (((0,1),2),3). */
rt_status rt_tree_sequential(uint64_t leaves, rt_tree **tree);

/* Sums each half in the same way, and adds the two. Of an odd number, the left half is the
 * larger. */
rt_status rt_tree_pairwise(uint64_t leaves, rt_tree **tree);

/* Adds neighbours at distance 1, then 2, then 4 and so on, as a reduction to rank 0 does. */
rt_status rt_tree_binomial(uint64_t leaves, rt_tree **tree);

/* The first ranks pair up until a power of two is left, which then adds as a binomial tree. */
rt_status rt_tree_recursive_doubling(uint64_t leaves, rt_tree **tree);

/* numpy.sum of a contiguous array in NumPy 1.24, with the default buffer size. */
rt_status rt_tree_numpy(uint64_t leaves, rt_tree **tree);

/* A chain that starts at the leaf `first`, and wraps round from the last leaf to leaf 0. */
rt_status rt_tree_ring(uint64_t leaves, uint64_t first, rt_tree **tree);

/* The chunk that holds an element, which is also the rank at which a ring starts its chain. A ring
 * cuts the vector into one chunk for each rank, and the first chunks take one element more if need
 * be. */
uint64_t rt_ring_chunk(uint64_t ranks, uint64_t elements, uint64_t element);

/* Joins two parts at random until one is left. Any tree can come of that, and most are shallow. */
rt_status rt_tree_random(uint64_t leaves, uint64_t seed, rt_tree **tree);

/* Whether `text` starts with a family's name and a colon. */
bool rt_is_tree_spec(const char *text);

#endif
