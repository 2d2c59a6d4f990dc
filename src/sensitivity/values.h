/* From the readings of all runs to the table of values: each one's spread, digits and verdict. */
#ifndef RT_SENSITIVITY_VALUES_H
#define RT_SENSITIVITY_VALUES_H

#include "sensitivity/study.h"

/* Lists and counts the values in the study's result, and marks those that are past the tolerance.
 * It comes after rt_judge_values. */
rt_status rt_list_values(rt_study *study);

#endif
