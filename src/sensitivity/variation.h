/* The name of a run's variation, and the command that makes such a run. */
#ifndef RT_SENSITIVITY_VARIATION_H
#define RT_SENSITIVITY_VARIATION_H

#include "sensitivity/study.h"

/* Such as "plain", "shuffle:3", "ranks:8" or "exact+fix-order". */
rt_phrase rt_name_of_variation(const rt_variation *variation);

/* Appends the words of the command, which writes its audit to the path `audit`. If that is NULL,
 * the audit goes to its usual place. */
void rt_list_command(const rt_study *study, const rt_variation *variation, const char *audit,
                     rt_texts *words);

/* The line with which a user can make such a run. Release it with free(). It is NULL if memory runs
 * out. */
char *rt_command_for(const rt_study *study, const rt_variation *variation);

#endif
