/* The tree of least expected cost <K,M>, for any inputs. */
#ifndef RT_MODEL_BEST_TREE_H
#define RT_MODEL_BEST_TREE_H

#include "model/cost.h"

/* Up to this many leaves every tree is considered. The general problem is NP-hard (Kao and Wang,
 * 2000), so above it the result is the best of a balanced, a Huffman and a greedy tree. */
enum { RT_EXHAUSTIVE_LEAVES = 12 };

rt_status rt_best_tree(const rt_inputs *inputs, size_t leaves, rt_format format, rt_tree **tree);

/* The last step of rt_best_tree. It replaces *tree by the result of the exhaustive or the greedy
 * search, if that is cheaper, and frees the other. It skips a search that would take too long. */
rt_status rt_search_for_cheaper(const rt_inputs *inputs, rt_format format, rt_tree **tree);

/* As rt_expected_cost, but it keeps recorded rows whose partial sums overflow. Otherwise a tree
 * would look cheap for overflowing on the largest rows. */
rt_status rt_comparable_cost(const rt_tree *tree, const rt_inputs *inputs, rt_format format,
                             rt_cost *cost);

/* Huffman's weights E[p_i²], scaled to at most 1. Release them with free(). */
rt_status rt_leaf_weights(const rt_inputs *inputs, size_t leaves, double **weights);

#endif
