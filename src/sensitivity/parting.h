/* Whether a study's runs part by rounding or by more. This picks the runs to compare, and leaves
 * the judging to compare/divergence.h. */
#ifndef RT_SENSITIVITY_PARTING_H
#define RT_SENSITIVITY_PARTING_H

#include "sensitivity/study.h"

/* Call this after rt_explain_wandering. It fills in the document's `divergence`, and what the
 * result says about that. */
rt_status rt_judge_parting(rt_study *study);

#endif
