/* Checks the shape of a tree against the user's function.
 *
 * Adding random numbers along a large tree is too weak a check: one misplaced leaf changes a small
 * partial sum by a unit in its last place, and the larger sums above it round that away. So each
 * subtree is probed, with a random weight at every other leaf. The sum then tells just which leaves
 * lie outside it. Subtrees at one depth have no leaf in common, so one sum can probe many.
 *
 * A tall tree, such as a chain, has too many depths for that. Its lower parts get random numbers
 * that are chosen to keep all partial sums equally small, so that no difference is rounded away. */
#ifndef RT_FINDER_CONFIRMING_H
#define RT_FINDER_CONFIRMING_H

#include "finder/asking.h"

/* The tree is of the function's first leaves, and is known to be right for those before
 * `first_new`. `trials` is how many sums a tall tree gets for each size of subtree. */
rt_status rt_confirm_tree(rt_asker *asker, const rt_tree *tree, size_t first_new, size_t trials,
                          bool *holds);

/* Whether the function rounds as the tree does, on that many sums of those chosen numbers. */
rt_status rt_confirm_rounding(rt_asker *asker, const rt_tree *tree, size_t trials, bool *holds);

#endif
