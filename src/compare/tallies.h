/* Counting, site by site, the pairs of calls that differ at all. */
#ifndef RT_COMPARE_TALLIES_H
#define RT_COMPARE_TALLIES_H

#include "compare/measuring.h"

/* Fills in the comparison's differing sites, the patterns to ignore, and the counts of the calls
 * that were and were not paired. */
rt_status rt_tally_pairs(const rt_pairing *pairing, const rt_measured_pairs *pairs,
                         rt_audit_comparison *comparison);

#endif
