/* What an audit says of the job: its environment, and what was not audited. */
#ifndef RT_AUDIT_ANALYSIS_JOB_RESULTS_H
#define RT_AUDIT_ANALYSIS_JOB_RESULTS_H

#include "audit/analysis/review.h"

rt_status rt_describe_job(const rt_review *review, bool complete);

#endif
