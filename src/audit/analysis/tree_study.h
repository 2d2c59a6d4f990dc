/* Studies the recorded rows of a top site. It checks that the library's tree gives the results that
 * the job got, predicts that tree's error, and measures what other trees would have given. */
#ifndef RT_AUDIT_ANALYSIS_TREE_STUDY_H
#define RT_AUDIT_ANALYSIS_TREE_STUDY_H

#include "audit/analysis/review.h"

/* Fills the result's fields for top sites, and saves the rows in it. Without a `recoverer`, the
 * library's tree stays unknown. If `bounded`, it also stays unknown for a very long message. */
rt_status rt_study_trees(const rt_rows *rows, rt_recoverer *recoverer, bool bounded,
                         rt_audited_site *result);

#endif
