/* Deciding whether the sums are to blame, with as many more runs as that takes.
 *
 * If no value has moved, the planned runs are enough. Otherwise we repeat a varied run with its
 * seed, and a plain run after it, and go on with those two until either the values that moved turn
 * out to vary anyway, or one of them follows the sums too well for chance. evidence.h says how that
 * is weighed.
 *
 * That one value shows that the job's answer depends on its sums. Each other value then needs only
 * that a rerun repeated its change. A change that no rerun has tested gets "cannot tell". */
#ifndef RT_SENSITIVITY_VERDICTS_H
#define RT_SENSITIVITY_VERDICTS_H

#include "sensitivity/study.h"

/* Call this once the planned runs are made. It gives each value its verdict, and finds out whether
 * the failures of varied runs repeat. */
rt_status rt_judge_values(rt_study *study);

#endif
