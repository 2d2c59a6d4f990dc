/* Runs the real collective on known inputs, and judges its results. For the runner's leader. */
#ifndef RT_RECOVER_OBSERVE_H
#define RT_RECOVER_OBSERVE_H

#include "io/json.h"
#include "model/trials.h"
#include "recover/runner.h"

/* Tallies at least `trials` results of the call, on the workload that the runner was given or, if
 * that is NULL, on rt_verification. With `seconds` above 0 it stops early when they have passed. */
rt_status rt_observe(rt_runner *runner, const rt_call *call, const rt_experiment *workload,
                     const rt_forest *forest, uint64_t trials, double seconds, rt_tally *tally);

/* Compares the forest's replay with MPI_SUM on enough random inputs to expose any other tree. */
rt_status rt_verify(rt_runner *runner, const rt_call *call, const rt_forest *forest,
                    rt_tally *tally);

/* The checks that need no tree. Each writes what it finds into `findings`, under the key named. */

/* "wrong_elements": sums of small integers that are not exact, on any rank. */
rt_status rt_check_integers(rt_runner *runner, const rt_call *call, json_t *findings);

/* "wrong_elements" from a tally's errors that no rounding explains. */
void rt_report_unexplained(const rt_call *call, const rt_tally *tally, json_t *findings);

/* Whether an op that does not commute gets its operands in the order of their ranks. */
rt_status rt_check_rank_order(rt_runner *runner, const rt_call *call, bool *kept);

/* "differing_ranks": those whose allreduce differs from rank 0's. *repeats is false if the same
 * inputs, with the ranks arriving in another order, gave other bits. */
rt_status rt_check_repeats(rt_runner *runner, const rt_call *call, size_t least_calls,
                           bool *repeats, json_t *findings);

#endif
