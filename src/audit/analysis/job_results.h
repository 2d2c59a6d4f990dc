/* What an audit says of the job: its environment, and what was not audited. */
#ifndef RT_AUDIT_ANALYSIS_JOB_RESULTS_H
#define RT_AUDIT_ANALYSIS_JOB_RESULTS_H

#include "audit/analysis/review.h"

/* Fills all of the audit but its sites, and last its conclusion. `complete` says that the job
 * reached the end of MPI. */
rt_status rt_describe_job(const rt_review *review, bool complete);

#endif
