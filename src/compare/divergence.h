/* Judging whether two runs differ by rounding or by more. docs/divergence.md is the user's view.
 * The steps each have a file:
 *
 *     course.c        puts the paired sums in time order, and measures each against its terms
 *     bookkeeping.c   sets timers and counts aside
 *     growth.c        finds the first sum that rounding does not explain, with the help of
 *                     history.c (the sums so far) and gauge.c (the yardstick)
 *     jumps.c         checks that rounding cannot have grown out of sight before it
 *     curve.c         describes the growth */
#ifndef RT_COMPARE_DIVERGENCE_H
#define RT_COMPARE_DIVERGENCE_H

#include "compare/yardstick.h"

/* Fills in the comparison's `divergence` and `facts`. Its gaps and lengths must be there already.
 * The yardstick may be NULL. */
rt_status rt_judge_divergence(const rt_pairing *pairing, const rt_yardstick *yardstick,
                              rt_audit_comparison *comparison);

#endif
