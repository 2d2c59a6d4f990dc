/* Says what each rank of a communicator did at one step, with ranks that did the same together. */
#ifndef RT_AUDIT_ANALYSIS_RANK_GROUPS_H
#define RT_AUDIT_ANALYSIS_RANK_GROUPS_H

#include "audit/analysis/summary.h"
#include "result/last_steps.h"

enum { RT_TRUSTED_STEPS = RT_KEPT_STEPS - 1 }; /* a kill may have cut the oldest in half */

/* The entries of one communicator, by their ranks in the job. */
typedef struct rt_members {
    const rt_steps_entry *of;
    size_t count;
} rt_members;

/* What the rank did at a step, counted from 0. That may be to leave the communicator. It returns
 * false if the rank had not got so far, or the step is no longer kept. */
bool rt_step_of(const rt_steps_entry *entry, uint64_t step, rt_step *taken);

/* Whether MPI allows two ranks to do these two things at the same step. */
bool rt_steps_match(rt_step a, rt_step b);

/* The call paths of the members' kept steps. Zero-initialise it. */
typedef rt_keyed rt_step_names;

#define RT_SCOPED_STEP_NAMES __attribute__((cleanup(rt_step_names_clear))) rt_step_names

rt_status rt_name_steps(rt_members members, const rt_summary *summary, rt_step_names *names);
void rt_step_names_clear(rt_step_names *names);

/* Appends the groups to a list of rt_rank_group, the smallest first. */
rt_status rt_group_ranks(rt_members members, uint64_t step, const rt_step_names *names, void *list);

#endif
