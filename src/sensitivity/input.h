/* Taking in the study's standard input, so that every run can be given the same. */
#ifndef RT_SENSITIVITY_INPUT_H
#define RT_SENSITIVITY_INPUT_H

#include "io/file.h"

/* Reads all of it into zeroed `bytes`. A terminal gives none. A pipe may belong to a parent that
 * will never write to it or close it, so one that stays silent for a moment gives none either. */
rt_status rt_take_input(rt_bytes *bytes, void (*tell)(const char *progress));

/* Whether input has arrived since. It is then waiting for the next rt_take_input. */
bool rt_input_came_late(void);

#endif
