/* The fast path, which keeps the audit's cost for a short allreduce to a few percent.
 *
 * Most of a job's reductions are short sums, maxima or minima of doubles over all ranks, with the
 * same element count and buffers as their site's last call, and are neither sampled nor timed. Such
 * a call only has to be counted and checked for NaN, so it needs no plan and no recording. The fast
 * path must leave the site exactly as recording.h would have. */
#ifndef RT_AUDIT_RUNTIME_RECORDING_FAST_SUM_H
#define RT_AUDIT_RUNTIME_RECORDING_FAST_SUM_H

#include "audit/runtime/interception/plan.h"
#include "audit/runtime/recording/sites.h"

/* Counts such a call, and returns its site. For any other call it returns NULL and counts nothing.
 */
rt_local_site *rt_begin_fast_sum(const rt_reduction *r);

/* Call this once the library has made the sum without an error. */
void rt_end_fast_sum(const rt_reduction *r, rt_local_site *local);

#endif
