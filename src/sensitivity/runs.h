/* Making runs of the job: one at a time or, under --jobs, several at once. */
#ifndef RT_SENSITIVITY_RUNS_H
#define RT_SENSITIVITY_RUNS_H

#include "sensitivity/variation.h"

/* Runs the job once for each variation, reads the values, and appends the runs to the study's runs
 * and log. If an interrupted study left a run in the folder, it only reads that. A job that fails
 * or hangs is no error here: the run is marked as failed. `purpose` follows each run's name in the
 * progress. */
rt_status rt_make_runs(rt_study *study, const rt_variation *variations, size_t count,
                       const char *purpose);

static inline rt_status rt_make_run(rt_study *study, const rt_variation *variation,
                                    const char *purpose) {
    return rt_make_runs(study, variation, 1, purpose);
}

/* Fills a blank `audit` with that of the run with this index. */
rt_status rt_read_runs_audit(const rt_study *study, size_t run, rt_audit_result *audit);

#endif
