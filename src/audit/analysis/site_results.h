/* The steps from a site's summary to its result. */
#ifndef RT_AUDIT_ANALYSIS_SITE_RESULTS_H
#define RT_AUDIT_ANALYSIS_SITE_RESULTS_H

#include "audit/analysis/review.h"

/* Its calls and errors, and what they mean as far as that needs no rows. */
rt_status rt_describe_site(const rt_review *review, const rt_site_entry *site,
                           const rt_site_errors *errors, rt_audited_site *result);

/* The library's tree against the recorded rows, and other trees on them. */
rt_status rt_study_trees(const rt_rows *rows, rt_recoverer *recoverer, bool bounded,
                         rt_audited_site *result);

/* Rows for `tune`, of the sites and counts that add most to the error at each message size. The
 * keys are those of the results. */
rt_status rt_request_size_rows(rt_review *review, const uint64_t *site_keys);
rt_status rt_save_size_rows(const rt_rows *rows, rt_audited_site *result);

#endif
