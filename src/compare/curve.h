/* Describing the course of a difference: how fast it grows, and its points for a figure. */
#ifndef RT_COMPARE_CURVE_H
#define RT_COMPARE_CURVE_H

#include "compare/yardstick.h"

/* Fills in the first and largest difference and their pace, from the points before `end`. */
rt_status rt_describe_growth(const rt_course *course, size_t end, rt_divergence *divergence);

/* Fills in the curve and the number of sums. The point with the index `named` is always kept. */
rt_status rt_describe_curve(const rt_course *course, const rt_yardstick *yardstick, size_t named,
                            rt_divergence *divergence);

#endif
