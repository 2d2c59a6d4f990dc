/* The runner of MPI's collectives; subject.h has the rest of its functions. It is a team (see
 * mpi/team.h): rank 0, the leader, runs an analysis as plain sequential code, and the other ranks
 * carry out its tasks. A typical use is
 *
 *     rt_runner_select(runner, collective, &algorithm);
 *     rt_runner_run(runner, &batch, NULL);
 *     const double *sums = rt_runner_values(runner, &batch); */
#ifndef RT_RECOVER_RUNNER_H
#define RT_RECOVER_RUNNER_H

#include <roundtree/model.h>

#include "mpi/locate.h"
#include "mpi/team.h"
#include "recover/algorithm.h"
#include "recover/subject.h"
#include "tree/trace.h"

/* Collective. Rank 0 runs `lead`, and every rank returns what that returns. */
int rt_runner_work(MPI_Comm comm, int (*lead)(rt_runner *runner, void *context), void *context);

/* All that follows is for the leader. */

int rt_runner_rank_count(const rt_runner *runner);

/* Runs `lead` with a runner of the first `ranks` ranks, while the others wait. */
rt_status rt_runner_on_subset(rt_runner *runner, int ranks,
                              rt_status (*lead)(rt_runner *runner, void *context), void *context);

const rt_algorithm *rt_runner_algorithm(const rt_runner *runner);

/* The greatest element count of the calls so far, those on subsets included. */
int rt_runner_longest_element_count(const rt_runner *runner);

/* Makes the later calls use this algorithm. */
rt_status rt_runner_select(rt_runner *runner, rt_collective collective,
                           const rt_algorithm *algorithm);

/* Gives each rank its own part of the inputs, for RT_PATTERN_WORKLOAD. */
rt_status rt_runner_share_inputs(rt_runner *runner, const rt_experiment *experiment);

/* Fills in every rank's place in the hardware, and its host's name. */
rt_status rt_runner_locate(rt_runner *runner, rt_place *places, rt_host_name *hosts);

/* Sets *count to how many of the ranks below `end` are on the host of `rank`, which may itself be
 * among them. */
rt_status rt_runner_count_on_host(rt_runner *runner, int rank, int end, int *count);

/* Has every rank read the rules file of this kind that its own settings switch on. Each reply's
 * `digest` is then a hash of that file, or 0 if the rank has none to read. */
rt_status rt_runner_digest_rules(rt_runner *runner, rt_rules_kind kind);

/* Times an allreduce or a reduce on the shared inputs, after a warm-up. Each rank's reply has
 * its mean seconds for one call. */
rt_status rt_runner_time(rt_runner *runner, const rt_call *call, size_t iterations);

/* What rt_runner_values gives, but in the call's format. */
const void *rt_runner_output(const rt_runner *runner);

/* Every rank's reply to the latest task. After a batch, `digest` is a hash of the rank's
 * results. After one of tokens it is a hash of the rank's trace, and `count` is the number of
 * records in that. */
const rt_reply *rt_runner_replies(const rt_runner *runner);

/* Adds the latest traces of the ranks from `first` to `end` − 1 to `joined`. */
rt_status rt_runner_collect_traces(rt_runner *runner, int first, int end, rt_trace *joined);

#endif
