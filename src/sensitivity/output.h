/* Reading the values of a run from what it printed and wrote. The baseline decides which values
 * there are.
 */
#ifndef RT_SENSITIVITY_OUTPUT_H
#define RT_SENSITIVITY_OUTPUT_H

#include "sensitivity/study.h"

/* Copies the --watch-file into the run's folder, before the next run overwrites it. `stamp_before`
 * is the file's rt_file_stamp from before the run. */
rt_status rt_keep_watched_file(const char *file, uint64_t stamp_before, const char *folder);

/* Whether the first run ended well, and wrote the --watch-file if there is one. */
bool rt_has_baseline(const rt_study *study);

/* Fills in the run's readings. For the baseline it first makes the study's sources and values. */
rt_status rt_read_values(rt_study *study, size_t run);

/* Reads a file as lines of text; it is empty if the file does not exist. */
rt_status rt_read_lines(const char *path, rt_bytes *text);

/* How far a value moved from one run to another. It did not move if it is a number whose line one
 * of the runs did not print, because that shows as a change in a count of lines. */
rt_move rt_move_between(const rt_study *study, size_t value, size_t from, size_t to);

/* Whether that move is not 0. This reads no file, so it is quick. */
bool rt_runs_differ_in(const rt_study *study, size_t value, size_t a, size_t b);

#endif
