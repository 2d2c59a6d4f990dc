/* What results say of trees. */
#ifndef RT_RESULT_TREES_H
#define RT_RESULT_TREES_H

#include <roundtree/model.h>

#include "result/record.h"
#include "tree/forest.h"
#include "tree/places.h"

/* Larger trees are saved without their Newick text. */
#define RT_MAX_SAVED_LEAVES ((size_t)1 << 20)

// clang-format off
#define RT_TREE_SUMMARY_FIELDS(F)                                                                  \
    F(TEXT, newick, "the tree as canonical Newick text; left out above 2^20 leaves")               \
    F(TEXT, shape,                                                                                 \
      "its kind, such as `chain` or `balanced`; `mixed` if a vector's trees differ in their "      \
      "figures")                                                                                   \
    F(WIDE, lambda1,                                                                               \
      "Λ1, the sum of the leaves' depths; the mean over the elements where trees differ")          \
    F(WIDE, lambda2,                                                                               \
      "Λ2, the sum over the additions of the square of the leaves under each; a mean likewise")    \
    F(TEXT, lambda2_exact, "every digit of Λ2, from 2^63 up")                                      \
    F(NUMBER, height, "the most additions that one leaf passes; a mean likewise")
RT_RECORD(rt_tree_summary, RT_TREE_SUMMARY_FIELDS, "A tree")

#define RT_VECTOR_TREE_FIELDS(F)                                                                   \
    F(TEXT, newick, "the tree")                                                                    \
    F(RANGES, elements, "the elements that it adds")                                               \
    F(NUMBERS, shares,                                                                             \
      "each addition's share of the predicted squared error, in postorder; up to 4096 leaves")     \
    F(TEXTS, levels, "the level of the hardware that each addition crosses")
RT_RECORD(rt_vector_tree, RT_VECTOR_TREE_FIELDS, "One of a vector's trees")

#define RT_FOREST_SUMMARY_FIELDS(F)                                                                \
    F(GROUP, mean, rt_tree_summary)                                                                \
    F(NUMBER, threshold,                                                                           \
      "√(Λ1/Λ2): above this ratio of the inputs' mean to their deviation, Λ2 dominates")           \
    F(NONZERO, distinct_trees, "how many different trees add its elements")                        \
    F(NONZERO, trees_kept, "how many of them are listed, if fewer")                                \
    F(LIST, trees, rt_vector_tree, "element 0's first; left out above 2^20 leaves")
RT_RECORD(rt_forest_summary, RT_FOREST_SUMMARY_FIELDS, "The trees of a vector")

#define RT_LEVEL_SHARES_FIELDS(F)                                                                  \
    F(NUMBER, share_host, "between hosts")                                                         \
    F(NUMBER, share_package, "between the packages of a host")                                     \
    F(NUMBER, share_numa, "between NUMA nodes")                                                    \
    F(NUMBER, share_l3, "between L3 caches")                                                       \
    F(NUMBER, share_core, "between cores")                                                         \
    F(NUMBER, share_none, "within one core")                                                       \
    F(NUMBER, share_unbound, "among ranks that are not tied to a core")
RT_RECORD(rt_level_shares, RT_LEVEL_SHARES_FIELDS, "Shares of the predicted squared error, by the level that an addition crosses")
// clang-format on

/* Both fill in Λ1, Λ2, the height and the shape. The second adds the Newick text. */
rt_status rt_summarize_statistics(const rt_tree *tree, rt_tree_summary *summary);
rt_status rt_summarize_tree(const rt_tree *tree, rt_tree_summary *summary);

/* `components` is 2 for complex numbers, where two of the forest's elements make one of the user's,
 * and otherwise 1. */
rt_status rt_summarize_forest(const rt_forest *forest, size_t components,
                              rt_forest_summary *summary, rt_texts *notes);

/* Adds each tree's shares and, unless `places` is NULL, its levels and the `levels` of all. */
rt_status rt_summarize_additions(const rt_forest *forest, const rt_experiment *experiment,
                                 const rt_place *places, rt_forest_summary *summary,
                                 rt_level_shares *levels);

/* Element 0's tree; "" if there is none. */
const char *rt_first_tree(const rt_forest_summary *summary);

/* Empties the list of trees. The mean figures stay. */
void rt_drop_trees(rt_forest_summary *summary);

/* Rebuilds a forest from its summary. Elements whose tree was not kept share one kind, which has
 * none. */
rt_status rt_forest_of_summary(const rt_forest_summary *summary, rt_forest **forest);

#endif
