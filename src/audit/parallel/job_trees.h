/* Recovering the trees of a job's top sites from the library that ran them. */
#ifndef RT_AUDIT_PARALLEL_JOB_TREES_H
#define RT_AUDIT_PARALLEL_JOB_TREES_H

#include "audit/analysis/review.h"
#include "audit/parallel/transport.h"
#include "recover/algorithm.h"

/* All ranks must call it. Rank 0 finishes the review, and has the others make calls for it.
 * `replacement` made all the replaced sums, or is NULL. */
rt_status rt_finish_with_trees(rt_transport *transport, const rt_own_algorithm *replacement,
                               rt_review *review);

#endif
