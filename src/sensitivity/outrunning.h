/* Checking a verdict of "rounding" against what the job printed.
 *
 * That verdict is about the job's MPI sums. A bug may lie where no compared sum sees it: in an
 * integer count, a maximum, or what a rank does last. It then shows as a value that moves far more
 * than rounding can explain. */
#ifndef RT_SENSITIVITY_OUTRUNNING_H
#define RT_SENSITIVITY_OUTRUNNING_H

#include "compare/yardstick.h"
#include "sensitivity/study.h"

/* `divergence` is that of the runs `from` and `to`, and is within rounding. This returns the reason
 * that it should have. If that is another, *name is that of the value which shows it. */
rt_divergence_reason rt_check_against_values(const rt_study *study, size_t from, size_t to,
                                             const rt_divergence *divergence,
                                             const rt_yardstick *yardstick, const char **name);

#endif
