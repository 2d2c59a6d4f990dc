/* Runs the real collective on known inputs, and judges its results. Only the runner's leader
 * calls these functions, and they study the algorithm that it has selected. */
#ifndef RT_RECOVER_OBSERVE_H
#define RT_RECOVER_OBSERVE_H

#include "model/trials.h"
#include "recover/subject.h"
#include "result/recovery.h"

/* Repeats the call until it has made `trials` sums or more. Their errors go into the tally, and
 * so does any mismatch with the trees of `forest`, which may be NULL. `workload` must be what
 * rt_runner_share_inputs was given, or NULL for the inputs of rt_standard_experiment. If `seconds`
 * is above 0, it stops early once they have passed. */
rt_status rt_observe(rt_runner *runner, const rt_call *call, const rt_experiment *workload,
                     const rt_forest *forest, uint64_t trials, double seconds, rt_tally *tally);

/* Checks that adding along the forest's trees gives the bits of MPI_SUM, on enough random inputs
 * to expose any other tree. The tally's `mismatched` has the sums where it does not. */
rt_status rt_verify(rt_runner *runner, const rt_call *call, const rt_forest *forest,
                    rt_tally *tally);

static inline bool rt_found_wrong_sums(const rt_findings *findings) {
    return findings->recovered.wrong_elements.count > 0;
}

/* The checks below need no tree. */

/* Sums small integers, which is exact in any order. Elements that come out wrong on any rank go
 * into `wrong_elements`, with a note. */
rt_status rt_check_integers(rt_runner *runner, const rt_call *call, rt_findings *findings);

/* If the tally has errors that no order of additions explains, puts the first of their elements
 * into `wrong_elements`, with a note. */
void rt_report_unexplained(const rt_call *call, const rt_tally *tally, rt_findings *findings);

/* Whether an op that does not commute gets its operands in the order of their ranks. */
rt_status rt_check_rank_order(rt_runner *runner, const rt_call *call, bool *kept);

/* Runs at least `least_calls` calls twice, with the ranks arriving in different orders, and sets
 * *repeats to whether the bits were the same. Ranks that get other bits from an allreduce than
 * rank 0 go into `differing_ranks`. */
rt_status rt_check_repeats(rt_runner *runner, const rt_call *call, size_t least_calls,
                           bool *repeats, rt_findings *findings);

#endif
