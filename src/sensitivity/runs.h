/* Making one run of the job. */
#ifndef RT_SENSITIVITY_RUNS_H
#define RT_SENSITIVITY_RUNS_H

#include "sensitivity/variation.h"

/* Runs the job, reads the values that it printed, and appends the run to the study's runs and log.
 * If an interrupted study left this run in the folder, it only reads that. A job that fails or
 * hangs is no error here: the run is marked as failed. `purpose` ends the line of progress. */
rt_status rt_make_run(rt_study *study, const rt_variation *variation, const char *purpose);

/* Fills a blank `audit` with that of the run with this index. */
rt_status rt_read_runs_audit(const rt_study *study, size_t run, rt_audit_result *audit);

#endif
