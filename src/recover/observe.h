/* Runs the real collective on known inputs, and judges its results. For the runner's leader. */
#ifndef RT_RECOVER_OBSERVE_H
#define RT_RECOVER_OBSERVE_H

#include "model/trials.h"
#include "recover/runner.h"
#include "result/recovery.h"

/* Tallies at least `trials` results of the call, on the workload that the runner was given or, if
 * that is NULL, on rt_verification. With `seconds` above 0 it stops early when they have passed. */
rt_status rt_observe(rt_runner *runner, const rt_call *call, const rt_experiment *workload,
                     const rt_forest *forest, uint64_t trials, double seconds, rt_tally *tally);

/* Compares the forest's replay with MPI_SUM on enough random inputs to expose any other tree. */
rt_status rt_verify(rt_runner *runner, const rt_call *call, const rt_forest *forest,
                    rt_tally *tally);

static inline bool rt_found_wrong_sums(const rt_findings *findings) {
    return findings->recovered.wrong_elements.count > 0;
}

/* The checks that need no tree. Each sets the field named. */

/* `wrong_elements`: sums of small integers that are not exact, on any rank. */
rt_status rt_check_integers(rt_runner *runner, const rt_call *call, rt_findings *findings);

/* `wrong_elements` from a tally's errors that no rounding explains. */
void rt_report_unexplained(const rt_call *call, const rt_tally *tally, rt_findings *findings);

/* Whether an op that does not commute gets its operands in the order of their ranks. */
rt_status rt_check_rank_order(rt_runner *runner, const rt_call *call, bool *kept);

/* `differing_ranks`: those whose allreduce differs from rank 0's. *repeats is false if the same
 * inputs, with the ranks arriving in another order, gave other bits. */
rt_status rt_check_repeats(rt_runner *runner, const rt_call *call, size_t least_calls,
                           bool *repeats, rt_findings *findings);

#endif
