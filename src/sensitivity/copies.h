/* Giving a run its own copy of the working folder, for --fresh.
 *
 * A job may reach files by relative paths such as ../data/table. So the copy stands among links to
 * the real neighbours of the working folder, and of the folders above it. For /home/ann/jobs/water:
 *
 *     PLACE/home/ann/data          a link to /home/ann/data
 *     PLACE/home/ann/jobs/salt     a link to /home/ann/jobs/salt
 *     PLACE/home/ann/jobs/water/   the copy */
#ifndef RT_SENSITIVITY_COPIES_H
#define RT_SENSITIVITY_COPIES_H

#include "sensitivity/listing.h"

/* Fails if the listed files are too large to copy for each run. `scratch` is a folder of ours on
 * the file system that will hold the copies. */
rt_status rt_require_copyable(const char *original, const rt_listing *files, const char *scratch);

/* `original` is the working folder's absolute path, with no link in it, and `files` is its listing.
 * Whatever was in `place` is removed first. The copy is at rt_copy_in(place, original). */
rt_status rt_make_copy(const char *original, const rt_listing *files, const char *place);

rt_file_path rt_copy_in(const char *place, const char *original);

/* Removes a folder that we made, with all in it. It follows no link, and enters no other file
 * system. */
void rt_remove_copy(const char *place);

#endif
