/* `--locate`: finding the sites whose order of additions moves the answer. */
#ifndef RT_SENSITIVITY_LOCATE_H
#define RT_SENSITIVITY_LOCATE_H

#include "sensitivity/study.h"

/* Makes more runs, and fills in the result's culprits and their cure. It comes after
 * rt_list_values. It finds nothing if the run with exact sums failed. */
rt_status rt_locate_culprits(rt_study *study);

#endif
