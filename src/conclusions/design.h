/* The conclusion of `design`. */
#ifndef RT_CONCLUSIONS_DESIGN_H
#define RT_CONCLUSIONS_DESIGN_H

#include "conclusions/conclusion.h"
#include "result/design.h"

/* Recommends `best`. `loop_error_ratio` is the predicted error of a plain loop over that of `best`,
 * and goes unmentioned unless it is finite. */
rt_conclusion rt_conclude_design(const rt_designed *best, double loop_error_ratio);

#endif
