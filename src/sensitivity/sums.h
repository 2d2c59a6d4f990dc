/* What the audits of a study's runs say about their sums. */
#ifndef RT_SENSITIVITY_SUMS_H
#define RT_SENSITIVITY_SUMS_H

#include "sensitivity/study.h"

/* How the sums of two runs compare. */
typedef struct rt_sums_compared {
    bool calls_differ; /* some call path made another number of reductions */
    bool start_apart;  /* the inputs differ from a site's first call on, and most calls differ */
    bool differ_by_rounding; /* the inputs of some sum differ, but only in their last digits */
    bool results_differ;     /* of some sum that is no bookkeeping */
} rt_sums_compared;

rt_status rt_compare_sums(const rt_study *study, size_t a, size_t b, rt_sums_compared *compared);

/* Sets the run's `sums`, unless that has been done. */
rt_status rt_read_sums(rt_study *study, size_t run);

/* Fills in what the result says of the sums that were varied, from a varied run that ended well. */
rt_status rt_count_varied_sums(rt_study *study, size_t run);

/* Fails if this run, which was to have another rank count and ended well, had the baseline's. */
rt_status rt_check_rank_count(const rt_study *study, size_t run);

#endif
