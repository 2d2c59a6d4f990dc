/* Reading what a run printed, from the files that it left in its folder. */
#ifndef RT_SENSITIVITY_OUTPUT_H
#define RT_SENSITIVITY_OUTPUT_H

#include "sensitivity/study.h"

/* Copies the --watch-file into the run's folder, before the next run overwrites it. `stamp_before`
 * is the file's rt_file_stamp from before the run. */
rt_status rt_keep_watched_file(const char *file, uint64_t stamp_before, const char *folder);

/* Fills in the readings of the study's latest run. Without --watch, the first run's output also
 * decides which values there are. */
rt_status rt_read_printed_values(rt_study *study, const char *folder, rt_trial_run *run);

#endif
