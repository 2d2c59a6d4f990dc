/* Joins neighbouring message sizes into ranges, and gives each candidate one error and one time for
 * each range. The decisions are then made for ranges, so sizes with few rows share them. */
#ifndef RT_TUNE_RANGES_H
#define RT_TUNE_RANGES_H

#include "tune/tuner.h"

/* Fills the tuner's `ranges` and `range_measurements`, and appends each range to the result without
 * a decision. All loads must have been measured, and all candidates screened. */
rt_status rt_make_ranges(rt_tuner *t);

#endif
