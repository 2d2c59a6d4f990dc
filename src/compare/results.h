/* Comparing the saved results of two runs of `analyze`, `score`, `sum` or any other command but
 * `audit`: which trees, verdicts and sums changed, and how far the errors moved. */
#ifndef RT_COMPARE_RESULTS_H
#define RT_COMPARE_RESULTS_H

#include "result/comparison.h"

/* Results are paired by their names, which they must have. But if each run has just one result,
 * those two are compared whatever their names. */
rt_status rt_compare_runs(const rt_saved_run *a, const rt_saved_run *b,
                          rt_run_comparison *comparison);

#endif
