/* Following a difference through a run, to the first sum that rounding does not explain.
 *
 * Rounding starts small, and can only grow as fast as the computation amplifies it. So what gives a
 * fault away is not a difference's size, but a jump:
 *
 *     call        1      2      3      4      5      6      7      8
 *     chaos       3e-14  2e-13  4e-12  1e-11  6e-10  2e-9   7e-8   8e-6    rounding
 *     a bug       4e-16  2e-16  0      4e-16  2e-16  4e-16  2e-16  8e-6    a jump at call 8
 *
 * history.h says how much the earlier sums allow. A sum that differs by more gets a hearing here:
 * it may be zero, intermediate, out of step, or just what the rounding runs do too. */
#ifndef RT_COMPARE_GROWTH_H
#define RT_COMPARE_GROWTH_H

#include "compare/yardstick.h"

#define RT_NO_POINT SIZE_MAX

/* From this difference on, rounding can change a decision, such as when a solver stops. What the
 * solver returns then differs by its tolerance, which we take to be no larger. */
#define RT_DECISIVE_DIFFERENCE 1e-6

typedef struct rt_growth {
    /* RT_EVEN_GROWTH if rounding explains every sum, even if none differs. RT_JUMP is still to be
     * checked by jumps.h. */
    rt_divergence_reason reason;
    size_t point;    /* the first that rounding does not explain, or RT_NO_POINT */
    double expected; /* the difference that the earlier sums led us to expect there */
    bool later_sums_agree;
} rt_growth;

/* This also sets aside the sums that turn out to be zero or intermediate. The yardstick may be
 * NULL. */
rt_status rt_follow_growth(rt_course *course, const rt_yardstick *yardstick, rt_growth *growth);

#endif
