/* What a study says of why a result changes: rounding or more, and why plain runs differ. */
#ifndef RT_CONCLUSIONS_STUDY_CAUSES_H
#define RT_CONCLUSIONS_STUDY_CAUSES_H

#include "conclusions/conclusion.h"
#include "result/sensitivity.h"

/* Whether the document's `divergence` says anything that the user does not know. It does not if it
 * is of a run whose rounding we changed ourselves. */
bool rt_tells_divergence(const rt_study_result *study);

/* Whether runs on the same ranks differ by more than rounding, as a race makes them. */
bool rt_plain_runs_jump(const rt_study_result *study);

/* Only if rt_tells_divergence. */
rt_conclusion rt_conclude_parting(const rt_study_result *study);

/* Adds why plain runs differ, if that was looked into, and what would help. */
void rt_explain_why_runs_wander(const rt_study_result *study, rt_conclusion *conclusion);

#endif
