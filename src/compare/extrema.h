/* Maxima and minima are not compared, but an audit does list those with a fault. If only one run
 * has such a fault, the runs are not the same, however well their sums agree. */
#ifndef RT_COMPARE_EXTREMA_H
#define RT_COMPARE_EXTREMA_H

#include "result/comparison.h"

/* Fills a blank `path` if just one of the audits has a faulty maximum or minimum. Call this before
 * rt_keep_only_sums. */
rt_status rt_find_lone_extremum(const rt_audit_result *a, const rt_audit_result *b,
                                rt_call_path *path);

/* Withdraws the comparison's all-clear if the path is not blank. */
rt_status rt_heed_lone_extremum(const rt_call_path *path, rt_audit_comparison *comparison);

#endif
