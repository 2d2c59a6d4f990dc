/* What the parts of a sensitivity study share. */
#ifndef RT_SENSITIVITY_STUDY_H
#define RT_SENSITIVITY_STUDY_H

#include "sensitivity/printed.h"
#include "sensitivity/sensitivity.h"
#include <limits.h>

/* The flags of `roundtree audit` for one run; no text for a plain one. */
typedef struct rt_variation {
    rt_phrase replace, otherwise;
    const char *only;
    uint64_t seed;
} rt_variation;

typedef struct rt_trial_run {
    bool failed;
    rt_reading *readings;
} rt_trial_run;

enum { RT_BASELINE, RT_SECOND_PLAIN, RT_EXACT_RUN, RT_FIRST_VARIATION };

typedef struct rt_study {
    const rt_sensitivity *settings;
    rt_study_result *result;
    rt_texts launcher;
    rt_watcher watcher;
    char folder[PATH_MAX];
    int lock; /* on that; -1 until it is taken */
    double timeout;
    RT_LIST_OF(rt_trial_run) runs;           /* beside the result's run_log */
    bool *varies_anyway, *is_past_tolerance; /* for each value */
} rt_study;

/* runs.c */

/* Takes the folder of an interrupted study of the same job, or else a new one. */
rt_status rt_open_runs(rt_study *study);
/* After which the folder is never resumed. */
rt_status rt_close_runs(rt_study *study);

/* Appends a run, which it makes unless the folder has it. `purpose` is for the progress line. */
rt_status rt_make_run(rt_study *study, const rt_variation *variation, const char *purpose);

rt_status rt_read_runs_audit(const rt_study *study, size_t run, rt_audit_result *audit);

/* The line that makes such a run by hand. Release it with free(). */
char *rt_command_for(const rt_study *study, const rt_variation *variation);

/* The shuffle or the perturbation with this seed, from 1. */
rt_variation rt_variation_of(const rt_study *study, uint64_t seed);

/* verdicts.c */

/* Whether a value of one run differs in another. A line that is missing shows in its kind's count.
 */
double rt_move_between(const rt_study *study, size_t value, size_t from, size_t to);

/* Finds the values that vary anyway, for which it may repeat some runs, and fills in the results.
 */
rt_status rt_judge_values(rt_study *study);

/* locate.c */
rt_status rt_locate_culprits(rt_study *study);

#endif
