/* Recognising a tree's outline, whatever algorithm made it. */
#ifndef RT_TREE_SHAPE_H
#define RT_TREE_SHAPE_H

#include "tree/tree.h"

/* The least and the greatest Λ1 of any tree with this many leaves. */
uint64_t rt_least_lambda1(uint64_t leaves);
uint64_t rt_greatest_lambda1(uint64_t leaves);

/* Names the shape, with the first that fits of: "single" (one leaf), "balanced" (the least Λ1),
 * "chain", "binomial", "two-level" (equal blocks of neighbouring leaves are summed first) and
 * "irregular". */
rt_status rt_tree_shape(const rt_tree *tree, const char **shape);

#endif
