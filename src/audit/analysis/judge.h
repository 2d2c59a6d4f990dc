/* The exact errors of sampled sums, and the digests of their calls. */
#ifndef RT_AUDIT_ANALYSIS_JUDGE_H
#define RT_AUDIT_ANALYSIS_JUDGE_H

#include "audit/analysis/rows.h"

/* One share of a review. */
typedef struct rt_judge {
    rt_spool_visitor
        visitor; /* which adds a spool's entries to the summary, and indexes its samples */
    rt_sample_index index;
    rt_summary summary;
    rt_keyed rows;
    double job_seconds; /* these two are the whole job's */
    bool samples_everything;
} rt_judge;

#define RT_SCOPED_JUDGE(name)                                                                      \
    __attribute__((cleanup(rt_judge_clear))) rt_judge name = rt_judge_new()

rt_judge rt_judge_new(void);
void rt_judge_clear(rt_judge *judge);

/* A judge's rounds must come in their order. */
rt_status rt_judge_samples(rt_judge *judge, const rt_compact_samples *samples);

#endif
