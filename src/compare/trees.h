/* Where the trees of two saved results differ: at which elements, and at which element counts. */
#ifndef RT_COMPARE_TREES_H
#define RT_COMPARE_TREES_H

#include "result/comparison.h"

/* Both add ranges to `changed`, and look only at what both results cover. They fail if a saved
 * range is malformed. */
rt_status rt_find_changed_elements(const rt_saved_result *a, const rt_saved_result *b,
                                   rt_index_ranges *changed);
rt_status rt_find_changed_counts(const rt_saved_result *a, const rt_saved_result *b,
                                 rt_index_ranges *changed);

/* Whether both results list the same trees for the same other ranks. */
bool rt_same_rank_trees(const rt_saved_result *a, const rt_saved_result *b);

#endif
