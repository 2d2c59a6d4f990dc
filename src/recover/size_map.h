/* How a call's trees change with its count. For the runner's leader and its selected algorithm. */
#ifndef RT_RECOVER_SIZE_MAP_H
#define RT_RECOVER_SIZE_MAP_H

#include "recover/recover.h"

/* Adds `size_map` to the result: the ranges of counts from `first` to `last` that share their
 * trees, and the worst verdict among them. */
rt_status rt_map_sizes(rt_runner *runner, const rt_call *call, rt_method method, int first,
                       int last, rt_analyzed *result, rt_verdict *worst);

/* A count well above the usual switches between algorithms, and cheap at this number of ranks. */
int rt_long_element_count(const rt_call *call);

/* Tries a forest's trees against MPI_SUM on a grid of counts from 1 to rt_long_element_count, or
 * `longest` if that is less. It is coarser for many ranks. Lists the counts, and those at which
 * some element has another tree. With no forest, it tries the promise of correct rounding. */
rt_status rt_try_other_counts(rt_runner *runner, const rt_call *call, const rt_forest *forest,
                              int longest, rt_numbers *tried, rt_numbers *differing);

#endif
