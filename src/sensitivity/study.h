/* The state of a study, which its steps share. sensitivity.h lists the steps. */
#ifndef RT_SENSITIVITY_STUDY_H
#define RT_SENSITIVITY_STUDY_H

#include "sensitivity/printed.h"
#include "sensitivity/sensitivity.h"
#include <limits.h>

typedef struct rt_trial_run {
    bool failed;          /* it hung, or its exit status was not 0 */
    rt_reading *readings; /* one for each of the watcher's values */
} rt_trial_run;

/* The indices of a study's first runs. The variation with the seed s is run RT_EXACT_RUN + s. After
 * the variations come the runs that judging and locating add. */
enum { RT_BASELINE, RT_SECOND_PLAIN, RT_EXACT_RUN, RT_FIRST_VARIATION };

typedef struct rt_study {
    const rt_sensitivity *settings;
    rt_study_result *result;
    rt_texts launcher;             /* the words of --launch */
    rt_watcher watcher;            /* knows the values that are compared */
    char folder[PATH_MAX];         /* that holds the runs, as an absolute path */
    int lock;                      /* a descriptor that locks the folder; -1 until it is taken */
    double timeout;                /* for each run, in seconds; it may be infinite */
    RT_LIST_OF(rt_trial_run) runs; /* with the same indices as the result's run_log */
    bool *varies_anyway;           /* for each value: runs with the same sums disagree on it */
    bool *is_past_tolerance;       /* for each value: the sums move it by more than --tolerance */
} rt_study;

/* The plain runs, the exact one and the variations. */
static inline size_t rt_planned_runs(const rt_study *study) {
    return RT_FIRST_VARIATION + study->settings->variations;
}

static inline rt_reading rt_reading_of(const rt_study *study, size_t value, size_t run) {
    return study->runs.items[run].readings[value];
}

#endif
