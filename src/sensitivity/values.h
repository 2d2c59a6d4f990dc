/* From the judged values of a study to its result: the tables of values and of files, and the
 * answer. */
#ifndef RT_SENSITIVITY_VALUES_H
#define RT_SENSITIVITY_VALUES_H

#include "sensitivity/study.h"

rt_status rt_list_values(rt_study *study);

#endif
