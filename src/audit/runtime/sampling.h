/* Sampling one reduction, from before the real call until its result is there. */
#ifndef RT_AUDIT_RUNTIME_SAMPLING_H
#define RT_AUDIT_RUNTIME_SAMPLING_H

#include "audit/runtime/plan.h"
#include "audit/runtime/sites.h"

typedef struct rt_sampling {
    rt_local_site *local; /* NULL if this call is not looked at */
    uint64_t call;        /* at the site */
    double start, weight; /* if it is timed, for so many calls */
    bool checks_result;   /* for NaN and infinity, sampled or not */
    rt_sample *samples;
    size_t sample_count;
} rt_sampling;

static inline bool rt_sampling_needs_result(const rt_sampling *sampling) {
    return sampling->samples || sampling->checks_result;
}

/* Just before the real call or start, just after it, and once it is complete. */
void rt_sampling_begin(rt_plan *plan, rt_sampling *sampling);
void rt_sampling_stop_clock(rt_sampling *sampling);
void rt_sampling_end(const rt_plan *plan, rt_sampling *sampling, bool succeeded);

#endif
