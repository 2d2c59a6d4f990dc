/* A review turns what a job recorded into its audit.
 *
 *     spools ─► judges ─► merged summary ─► rt_review_start ─► sites, worst first
 *                 │                               │ requests         │
 *                 └─ rows ◄───────────────────────┘                  ▼
 *                      └────────────────────────────────────► rt_review_finish ─► audit
 *
 * The two steps here run on rank 0 as MPI ends (audit/parallel/job_review.h) or, for a job that was
 * killed, in `roundtree report` (spools.h). They are two because only the first can tell which
 * sites are the worst, and the judges still hold the rows of those top sites. */
#ifndef RT_AUDIT_ANALYSIS_REVIEW_H
#define RT_AUDIT_ANALYSIS_REVIEW_H

#include "audit/analysis/rows.h"
#include "result/audit.h"

/* The requests beyond those of the top sites are for size_rows.h. */
enum { RT_MOST_TOP_SITES = 16, RT_MOST_ROW_REQUESTS = RT_MOST_TOP_SITES + 256 };

/* Finds the library's trees for a call, which only a running job can do. */
typedef struct rt_recoverer rt_recoverer;
struct rt_recoverer {
    /* Fills blank findings. `members` are the job's ranks in the call's communicator, and
     * `is_replaced` says that --replace made the call instead of the library. */
    rt_status (*recover)(rt_recoverer *recoverer, const rt_call *call, const uint32_t *members,
                         bool is_replaced, rt_findings *findings);
};

typedef struct rt_review {
    const rt_summary *summary;
    const rt_job_entry *job;
    rt_audit_result *audit;
    uint64_t selecting_calls; /* that every rank made with an op of its own that only selects */
    /* Request i is for the audit's result sites[i], and the caller puts its answer into rows[i]. */
    size_t request_count, sites[RT_MOST_ROW_REQUESTS];
    rt_row_request requests[RT_MOST_ROW_REQUESTS];
    rt_rows rows[RT_MOST_ROW_REQUESTS];
} rt_review;

#define RT_SCOPED_REVIEW __attribute__((cleanup(rt_review_clear))) rt_review

void rt_review_clear(rt_review *review);

/* Describes, orders and names the sites, and says which rows are wanted. The audit must be blank
 * but for missing ranks, notes and last steps. The summary cannot be merged any further afterwards.
 */
rt_status rt_review_start(rt_summary *summary, rt_audit_result *audit, rt_review *review);

/* Studies the rows, and completes the audit. `recoverer` is NULL if the job is gone. */
rt_status rt_review_finish(rt_review *review, rt_recoverer *recoverer);

#endif
