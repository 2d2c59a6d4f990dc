/* The folder in which a study keeps its runs, so that it can go on after an interruption.
 *
 *     roundtree.runs/
 *         unfinished            a hash of the job; it is removed when the study ends
 *         inputs                a list of the working folder as it was when the study began
 *         stdin                 the runs' standard input, if they have one
 *         kept/                 the files that the runs wrote, each content once; see written.h
 *         copies/               under --fresh, the working folders of the runs under way
 *         01-plain/
 *             stdout, stderr
 *             audit             the run's audit
 *             files             a list of the files that it wrote or read
 *             watched           a copy of the --watch-file, if this run wrote that
 *             ending            how the run ended; it is written last
 *         02-plain/
 *         03-exact/
 *         04-shuffle/ ...
 *
 * The first release that had studies wrote no `inputs` and no `files`. Its studies still go on. */
#ifndef RT_SENSITIVITY_FOLDER_H
#define RT_SENSITIVITY_FOLDER_H

#include "sensitivity/study.h"

/* Lists the working folder. Then it takes and locks the folder of an interrupted study of the same
 * job with the same inputs, or else a new one. `input` is the job's standard input. */
rt_status rt_open_runs(rt_study *study, const rt_bytes *input);

/* Marks the study as ended, so that no later one goes on with its runs. */
rt_status rt_close_runs(rt_study *study);

/* Both replace the whole file. */
rt_status rt_save_bytes(rt_file_path file, const rt_bytes *bytes);
rt_status rt_save_line(rt_file_path file, rt_phrase line);

/* It is empty if the file cannot be read. */
rt_phrase rt_saved_line(rt_file_path file);

#endif
