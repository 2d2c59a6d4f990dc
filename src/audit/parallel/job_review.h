/* The review of a running job, which its ranks share as MPI ends.
 *
 * 1. Each rank reads its own part of the spool.
 * 2. Round by round, each sample travels to the rank that its key names. That rank so gets all
 *    views of the same numbers, and judges them.
 * 3. The judges' summaries merge into rank 0's. No rank ever holds all the samples.
 * 4. Rank 0 orders the sites and requests the rows of the worst, which merge likewise.
 * 5. Rank 0 finishes the audit, while the others help it to find the library's trees. */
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

/* All ranks must call it. Only rank 0 gets the audit, and a status that means anything. */
rt_status rt_review_job(const rt_job_review *job, rt_audit_result *audit);

#endif
