/* Whether a jump was really seen.
 *
 * Two sums that differ by 3e-14 and then by 3e-3 look like a jump. But if a thousand steps of
 * chaotic motion lie between them, rounding can have grown evenly, out of sight. So a jump counts
 * only if the sums before it were close together, or if those after it show that the difference was
 * not growing at any such pace. */
#ifndef RT_COMPARE_JUMPS_H
#define RT_COMPARE_JUMPS_H

#include "compare/growth.h"

/* For a growth whose reason is RT_JUMP. If we cannot tell, this changes the reason to why not. */
rt_status rt_check_jump(const rt_course *course, rt_growth *growth);

#endif
