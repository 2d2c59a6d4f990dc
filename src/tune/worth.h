/* Adds up the ranges, to say what the advice is worth to the audited job as a whole. */
#ifndef RT_TUNE_WORTH_H
#define RT_TUNE_WORTH_H

#include "tune/decision.h"

/* Fills the figures of the result's `whole_job`, which must be there, from its ranges.
 *
 * The library's settings differ from range to range. But an unmodified job can get one of
 * roundtree's own algorithms only for all its sums, so that choice is made anew here. */
rt_status rt_add_up_worth(rt_goal goal, rt_tuning_result *result);

#endif
