/* Finds how a call's trees change with its element count, as libraries switch algorithms by
 * message size. Only the runner's leader calls these functions, and they study the algorithm
 * that it has selected. */
#ifndef RT_RECOVER_SIZE_MAP_H
#define RT_RECOVER_SIZE_MAP_H

#include "recover/recover.h"

/* Divides the element counts from `first` to `last` into ranges that share their trees, and adds
 * those to result->size_map. A range with a worse verdict than *worst replaces that. */
rt_status rt_map_sizes(rt_runner *runner, const rt_call *call, rt_method method, int first,
                       int last, rt_analyzed *result, rt_verdict *worst);

/* An element count that is well above those at which libraries usually switch algorithms, but
 * still cheap at this rank count. */
int rt_long_element_count(const rt_call *call);

/* Checks whether the forest's trees give the bits of MPI_SUM at other element counts too, which
 * is far cheaper than a map. With no forest, it checks for correctly rounded sums.
 *
 * The element counts are a grid from 1 to rt_long_element_count, or to `longest` if that is
 * less. The grid is coarser for many ranks. All of them that would not crash the library go into
 * the result's `counts_tried`, and those at which some element has another tree into its
 * `other_tree_counts`. A note tells of the rest. */
rt_status rt_try_other_counts(rt_runner *runner, const rt_call *call, const rt_forest *forest,
                              int longest, rt_analyzed *result);

#endif
