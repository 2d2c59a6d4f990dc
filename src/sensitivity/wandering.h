/* Finding out why plain runs of a job differ.
 *
 * We hold each suspect still in turn: the library's order with exact sums, the order of arrival
 * with --fix-order, and threads by using just one. If the results then repeat, that was the cause:
 *
 *     plain        0.7131  0.7134  0.7129  0.7133
 *     exact        0.7132  0.7130                      no cure, so we go on to the next
 *     fix-order    0.7135  0.7135  0.7135  0.7135      the order of arrival
 *
 * If no suspect does it alone, we try them all together. */
#ifndef RT_SENSITIVITY_WANDERING_H
#define RT_SENSITIVITY_WANDERING_H

#include "sensitivity/study.h"

/* Call this after rt_attribute_moves. It makes runs only if a result wanders that is no timing. It
 * fills in the result's `wandering`, and adds the causes to the values' `moved_by`. */
rt_status rt_explain_wandering(rt_study *study);

#endif
