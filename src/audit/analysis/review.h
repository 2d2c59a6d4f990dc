/* From the merged summary of a job to its audit. The same code runs on rank 0 as MPI ends and, for
 * a job that was killed, in `roundtree report`. */
#ifndef RT_AUDIT_ANALYSIS_REVIEW_H
#define RT_AUDIT_ANALYSIS_REVIEW_H

#include "audit/analysis/rows.h"
#include "result/audit.h"

enum { RT_MOST_TOP_SITES = 16, RT_MOST_ROW_REQUESTS = RT_MOST_TOP_SITES + 64 };

/* What only a running job can give. */
typedef struct rt_recoverer rt_recoverer;
struct rt_recoverer {
    /* Fills blank findings, for a call among these ranks of the job. */
    rt_status (*recover)(rt_recoverer *recoverer, const rt_call *call, const uint32_t *members,
                         bool is_replaced, rt_findings *findings);
};

typedef struct rt_review {
    const rt_summary *summary;
    const rt_job_entry *job;
    rt_audit_result *audit;
    /* The rows that are wanted, and the places of their sites among the results. */
    size_t request_count, sites[RT_MOST_ROW_REQUESTS];
    rt_row_request requests[RT_MOST_ROW_REQUESTS];
    rt_rows rows[RT_MOST_ROW_REQUESTS];
} rt_review;

#define RT_SCOPED_REVIEW __attribute__((cleanup(rt_review_clear))) rt_review

void rt_review_clear(rt_review *review);

/* Ranks, names and describes the sites, and says which rows are wanted. The caller then fetches
 * those. It may have put missing ranks and notes into the audit. */
rt_status rt_review_start(rt_summary *summary, rt_audit_result *audit, rt_review *review);

/* `recoverer` is NULL if the job is gone. */
rt_status rt_review_finish(rt_review *review, rt_recoverer *recoverer);

#endif
