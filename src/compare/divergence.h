/* Judging the measured pairs of calls: where the runs part, and how the difference grows. */
#ifndef RT_COMPARE_DIVERGENCE_H
#define RT_COMPARE_DIVERGENCE_H

#include "compare/measuring.h"

/* Fills in the comparison's differing sites, the patterns to ignore, and the counts of the calls
 * that were and were not paired. */
rt_status rt_judge_pairs(const rt_pairing *pairing, const rt_measured_pairs *pairs,
                         rt_audit_comparison *comparison);

#endif
