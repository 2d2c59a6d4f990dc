/* Finding the files that a run wrote or read, and keeping what the comparison needs of them.
 *
 * We list the working folder before and after the run. Of every file that changed we keep a hash.
 * Texts and .npy files are also copied into the study's folder, since they are compared by their
 * numbers. A copy is named by its hash, so a file that is the same in every run is stored once. */
#ifndef RT_SENSITIVITY_WRITTEN_H
#define RT_SENSITIVITY_WRITTEN_H

#include "sensitivity/study.h"

enum { RT_MOST_KEPT_BYTES = 1 << 28 }; /* of one file */

/* The flags of a file in a run's listing. Its stamp there is the hash of its contents. */
enum {
    RT_WAS_WRITTEN = 1,
    RT_WAS_CREATED = 2,
    RT_WAS_READ = 4,    /* as it was before the run */
    RT_MAY_BE_READ = 8, /* the file system does not tell */
    RT_IS_KEPT_TEXT = 16,
    RT_IS_KEPT_ARRAY = 32,
    RT_IS_SHARED = 64, /* as in rt_listed_file; a flag is saved with the listing */
};

/* Fills the empty `files` from the listings of `folder` before and after a run. It has every
 * regular file that the run wrote, and those of the baseline's that it may have read. */
rt_status rt_collect_files(const rt_study *study, const char *folder, const rt_listing *before,
                           const rt_listing *after, rt_listing *files);

/* Where the copy of a written file is, if it was kept. */
rt_file_path rt_kept_copy_of(const rt_study *study, const rt_listed_file *file);

/* The run's entry for the file, or NULL if the run did not write it. */
const rt_listed_file *rt_written_by(const rt_trial_run *run, const char *name);

/* The file that the run wrote in place of the baseline's file of this name; NULL if there is none.
 * A job may put a time or a counter into its files' names, so names that differ only in digits are
 * paired in order. */
const rt_listed_file *rt_counterpart_file(const rt_study *study, size_t run, const char *name);

/* Whether the study compares the files that the job writes. */
bool rt_compares_files(const rt_study *study);

#endif
