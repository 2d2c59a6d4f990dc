/* A judge measures the errors of sampled sums. It adds each sum's terms exactly, compares that with
 * what the ranks received, and keeps the figures in its summary.
 *
 * In a running job every rank is a judge, and gets a share of the samples. After a kill, `roundtree
 * report` is the only one. */
#ifndef RT_AUDIT_ANALYSIS_JUDGE_H
#define RT_AUDIT_ANALYSIS_JUDGE_H

#include "audit/analysis/rows.h"

typedef struct rt_judge {
    /* For a spool's reader. It adds the entries to `summary` and the samples to `index`. */
    rt_spool_visitor visitor;
    rt_sample_index index;
    rt_summary summary;
    rt_keyed rows; /* of rt_rows: the sums that it keeps whole; see rows.h */
    /* The caller sets these two for the whole job, before any sample is judged. */
    double job_seconds;
    bool samples_everything;
} rt_judge;

#define RT_SCOPED_JUDGE(name)                                                                      \
    __attribute__((cleanup(rt_judge_clear))) rt_judge name = rt_judge_new()

rt_judge rt_judge_new(void);
void rt_judge_clear(rt_judge *judge);

/* Judges the complete view sets of one round. The rounds must come in order, because the judge
 * keeps the first rows that it meets, and those must be the ones with the lowest keys. */
rt_status rt_judge_samples(rt_judge *judge, const rt_compact_samples *samples);

#endif
