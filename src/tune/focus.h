/* Says how much each site of an audit counts when `tune` compares errors. */
#ifndef RT_TUNE_FOCUS_H
#define RT_TUNE_FOCUS_H

#include "result/sensitivity.h"

/* At most one of the two is given. With neither, every sum counts alike. */
typedef struct rt_focus {
    const char *const *patterns; /* as --only takes them; just the sites that match one count */
    size_t pattern_count;
    /* Just its culprits count, each in proportion to how far it moved the answer. */
    const rt_sensitivity_result *study;
} rt_focus;

/* Sets (*weights)[i] to the weight of each sum of the audit's result i. Release them with free().
 * This fails unless some site that can be tuned gets weight. A pattern or culprit that gives none
 * any is named in `notes`. */
rt_status rt_weigh_sites(const rt_audit_result *audit, const rt_focus *focus, double **weights,
                         rt_texts *notes);

#endif
