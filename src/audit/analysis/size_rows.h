/* Records rows for each message size, on which `tune` can later try other algorithms.
 *
 * `tune` chooses an algorithm for each message size, but a top site's rows all have one element
 * count. So each pair of a site and an element count competes for further rows, by its share of
 * the scaled error at its message size. */
#ifndef RT_AUDIT_ANALYSIS_SIZE_ROWS_H
#define RT_AUDIT_ANALYSIS_SIZE_ROWS_H

#include "audit/analysis/review.h"

/* Adds the winners' requests to the review. `site_keys[i]` is the key of the audit's result i. */
rt_status rt_request_size_rows(rt_review *review, const uint64_t *site_keys);

/* Saves the rows under their element count, unless the site's own rows serve as well. */
rt_status rt_save_size_rows(const rt_rows *rows, rt_audited_site *result);

#endif
