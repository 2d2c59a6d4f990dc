/* From the judged values of a study to the tables of values and of files in its result. */
#ifndef RT_SENSITIVITY_VALUES_H
#define RT_SENSITIVITY_VALUES_H

#include "sensitivity/study.h"

rt_status rt_list_values(rt_study *study);

/* Whether the table of values has it. A count of lines or files is no number that the job printed,
 * and a date is no result. They are listed only if the sums may have moved them. A file has its own
 * table, unless it is all that is watched. */
bool rt_is_listed(const rt_study *study, const rt_studied_value *v);

#endif
