/* Trees that are best for independent, centred leaves, whose cost is Σ_i τ_i²·d_i. */
#ifndef RT_TREE_OPTIMAL_H
#define RT_TREE_OPTIMAL_H

#include "tree/tree.h"

/* Huffman's tree for weights that are not negative. */
rt_status rt_tree_huffman(size_t leaves, const double *weights, rt_tree **tree);

#endif
