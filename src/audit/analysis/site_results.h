/* Turns what a summary holds of one site into the figures of its result. */
#ifndef RT_AUDIT_ANALYSIS_SITE_RESULTS_H
#define RT_AUDIT_ANALYSIS_SITE_RESULTS_H

#include "audit/analysis/review.h"

/* Fills in the site's calls and errors, and gives it a first cause. `result->counts` must be filled
 * already. The figures that need recorded rows come later, from rt_study_trees. */
rt_status rt_describe_site(const rt_review *review, const rt_site_entry *site,
                           const rt_details_entry *details, const rt_site_errors *errors,
                           rt_audited_site *result);

#endif
