/* Sampling one reduction, from before the real call until its result is there. */
#ifndef RT_AUDIT_RUNTIME_RECORDING_RECORDING_H
#define RT_AUDIT_RUNTIME_RECORDING_RECORDING_H

#include "audit/runtime/interception/plan.h"
#include "audit/runtime/recording/sites.h"

enum { RT_KEPT_INTEGERS = 8 };

typedef struct rt_recording {
    rt_local_site *local; /* NULL if this call is not looked at */
    uint64_t call;        /* at the site */
    double start, weight; /* if it is timed, for so many calls */
    bool checks_result;   /* for NaN and infinity, sampled or not */
    bool keeps_integers;  /* so that the call can still be sampled if its result looks wrong */
    uint64_t key, sequence;
    rt_sample *samples;
    size_t sample_count;
    uint64_t integers[RT_KEPT_INTEGERS];
} rt_recording;

static inline bool rt_recording_needs_result(const rt_recording *recording) {
    return recording->samples || recording->checks_result || recording->keeps_integers;
}

/* Most calls are short sums of doubles that repeat their site's last, and are neither sampled nor
 * timed. Such a call needs no plan: this counts it and returns its site. Of any other it returns
 * NULL, and changes nothing. */
rt_local_site *rt_begin_fast_sum(const rt_reduction *r);
/* After such a call has succeeded. */
void rt_end_fast_sum(const rt_reduction *r, rt_local_site *local);

/* Just before the real call or start, just after it, and once it is complete. */
void rt_recording_begin(rt_plan *plan, rt_recording *recording);
void rt_recording_stop_clock(rt_recording *recording);
void rt_recording_end(const rt_plan *plan, rt_recording *recording, bool succeeded);

/* Between those. */
void rt_count_replaced(const rt_recording *recording);

#endif
