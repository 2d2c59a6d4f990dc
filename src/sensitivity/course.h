/* Checking that every run starts alike.
 *
 * Many jobs go on from their own restart file if they find one. The second plain run then starts
 * from the first one's answer, and so does every later run. They all agree, whatever is done to
 * their sums.
 *
 * We suspect that when the first run wrote files, and the second made other reductions, printed
 * other results, or did not write one of those files again. But a job with threads or a clock can
 * do the same by chance. So a third plain run decides:
 *
 *     first    second   third
 *     7 cycles 0 cycles 0 cycles    only the first run started from scratch, so we stop
 *     7 cycles 8 cycles 6 cycles    chance, so we go on, unless the job read one of those files
 */
#ifndef RT_SENSITIVITY_COURSE_H
#define RT_SENSITIVITY_COURSE_H

#include "sensitivity/study.h"

/* Call this after two plain runs. It may add a third. It sets the result's `start`, and lists the
 * files that are to blame. */
rt_status rt_check_start(rt_study *study);

/* After all the runs of a study under --fresh, this lists the files of the user's that have
 * changed. */
rt_status rt_check_originals(rt_study *study);

#endif
