/* How a study varies each thing that can move a result, and how it holds each still.
 *
 * To add a mover, give it a line in RT_EACH_MOVER, an entry in the table of movers.c, and its words
 * in conclusions/study_words.c. */
#ifndef RT_SENSITIVITY_MOVERS_H
#define RT_SENSITIVITY_MOVERS_H

#include "sensitivity/study.h"

/* Any of the functions may be NULL. */
typedef struct rt_mover_info {
    /* The planned runs that vary it, and what the one with this number, from 1, does. */
    uint64_t (*count_runs)(const rt_sensitivity *settings);
    rt_variation (*vary)(const rt_sensitivity *settings, uint64_t number);
    /* Whether those runs can change anything, as far as the exact run shows. NULL means yes. */
    bool (*takes_effect)(const rt_study *study);
    bool starts_from_exact; /* its runs' sums do, so they are compared with the exact run */

    /* Whether it may differ between plain runs of this job, and what prevents that. */
    bool (*may_wander)(const rt_study *study, const rt_audit_result *baseline);
    void (*hold_still)(rt_variation *variation);
} rt_mover_info;

const rt_mover_info *rt_mover_info_of(rt_mover mover);

/* Lists the exact run and every mover's runs in the study's plan. */
rt_status rt_plan_runs(rt_study *study);

/* The movers that the plan has runs for, and that take effect. */
rt_choices rt_varied_movers(const rt_study *study);

/* Takes the runs that are still to be made out of the plan, if their mover takes no effect. */
void rt_drop_idle_runs(rt_study *study);

#endif
