/* Finds out from a killed job's spools whether its ranks were out of step.
 *
 * Counting calls is not enough, since a kill always finds some ranks a call ahead of others. Ranks
 * are out of step only if their n-th collective calls on one communicator differ, or if one had
 * freed it or ended MPI without making a call that another had begun. MPI forbids both.
 *
 *     step      9        10        11
 *     rank 0    sum      sum       barrier
 *     rank 1    sum      sum       sum         out of step with rank 0
 *     rank 2    sum      sum                   only behind
 */
#ifndef RT_AUDIT_ANALYSIS_LAST_STEPS_H
#define RT_AUDIT_ANALYSIS_LAST_STEPS_H

#include "audit/analysis/summary.h"
#include "result/audit.h"

/* They are copies, as the spools of a job that is still running would change under us. */
typedef RT_LIST_OF(rt_steps_entry) rt_steps_entries;

/* Sets the audit's `out_of_step` or `waiting`, if there is cause to. It sorts the entries. */
rt_status rt_review_last_steps(rt_steps_entries *entries, const rt_summary *summary,
                               rt_audit_result *audit);

#endif
