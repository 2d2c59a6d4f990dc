/* The review of a running job. Each rank judges a share of the samples, and only merged summaries
 * reach rank 0. */
#ifndef RT_AUDIT_PARALLEL_JOB_REVIEW_H
#define RT_AUDIT_PARALLEL_JOB_REVIEW_H

#include "audit/analysis/judge.h"
#include "recover/algorithm.h"
#include "result/audit.h"

#include <mpi.h>

typedef struct rt_job_review {
    MPI_Comm comm;
    const rt_own_algorithm *replacement; /* that made all the replaced sums, or NULL */
    rt_status (*visit_spool)(rt_spool_visitor *visitor); /* this rank's entries and samples */
    void (*release_samples)(void);                       /* once they are judged */
} rt_job_review;

/* Collective. The audit and the status are rank 0's alone. */
rt_status rt_review_job(const rt_job_review *job, rt_audit_result *audit);

#endif
