/* The folder in which a study keeps its runs, so that it can go on after an interruption.
 *
 *     roundtree.runs/
 *         unfinished            a hash of the job; it is removed when the study ends
 *         01-plain/
 *             stdout, stderr
 *             audit             the run's audit
 *             watched           a copy of the --watch-file, if this run wrote that
 *             ending            how the run ended; it is written last
 *         02-plain/
 *         03-exact/
 *         04-shuffle/ ... */
#ifndef RT_SENSITIVITY_FOLDER_H
#define RT_SENSITIVITY_FOLDER_H

#include "io/file.h"
#include "sensitivity/study.h"

/* Takes and locks the folder of an interrupted study of the same job, or else a new one. */
rt_status rt_open_runs(rt_study *study);

/* Marks the study as ended, so that no later one goes on with its runs. */
rt_status rt_close_runs(rt_study *study);

typedef struct rt_file_path {
    char text[PATH_MAX + 128];
} rt_file_path;

rt_file_path rt_path_in(const char *folder, const char *name);

/* Both replace the whole file. */
rt_status rt_save_bytes(rt_file_path file, const rt_bytes *bytes);
rt_status rt_save_line(rt_file_path file, rt_phrase line);

/* It is empty if the file cannot be read. */
rt_phrase rt_saved_line(rt_file_path file);

/* A number that changes whenever the file is written; 0 if there is no such file. */
uint64_t rt_file_stamp(const char *file);

#endif
