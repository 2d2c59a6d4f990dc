/* Deciding what a study as a whole shows, and so its exit status. */
#ifndef RT_SENSITIVITY_ANSWER_H
#define RT_SENSITIVITY_ANSWER_H

#include "sensitivity/study.h"

/* Call this after rt_list_values. */
rt_answer rt_answer_of(const rt_study *study);

#endif
