/* A team that runs the collectives under study, on inputs that its leader chooses. */
#ifndef RT_RECOVER_RUNNER_H
#define RT_RECOVER_RUNNER_H

#include <roundtree/model.h>

#include "mpi/locate.h"
#include "mpi/team.h"
#include "recover/algorithm.h"
#include "recover/patterns.h"
#include "tree/trace.h"

typedef struct rt_runner rt_runner;

/* Collective. Rank 0 runs `lead`, and every rank returns what that returns. */
int rt_runner_work(MPI_Comm comm, int (*lead)(rt_runner *runner, void *context), void *context);

/* All that follows is for the leader. */

int rt_runner_rank_count(const rt_runner *runner);

/* Runs `lead` with a runner of the first `ranks` ranks, while the others wait. */
rt_status rt_runner_on_subset(rt_runner *runner, int ranks,
                              rt_status (*lead)(rt_runner *runner, void *context), void *context);

const rt_algorithm *rt_runner_algorithm(const rt_runner *runner);

/* Calls use this algorithm from now on. */
rt_status rt_runner_select(rt_runner *runner, rt_collective collective,
                           const rt_algorithm *algorithm);

/* Gives each rank its own part of the inputs, for RT_PATTERN_WORKLOAD. */
rt_status rt_runner_share_inputs(rt_runner *runner, const rt_experiment *experiment);

/* One of each for every rank. */
rt_status rt_runner_locate(rt_runner *runner, rt_place *places, rt_host_name *hosts);

/* The most calls that one batch can hold. */
size_t rt_batch_limit(const rt_call *call);

/* Runs the calls. The outcome stands until the next task. */
rt_status rt_runner_run(rt_runner *runner, const rt_batch *batch, const rt_mark *marks);

/* Times an allreduce or a reduce on the workload, after a warm-up. Each reply has the mean. */
rt_status rt_runner_time(rt_runner *runner, const rt_call *call, size_t iterations);

/* The reader's results, call after call: as stored, and as doubles. */
const void *rt_runner_output(const rt_runner *runner);
const double *rt_runner_values(rt_runner *runner, const rt_batch *batch);

/* One for each rank. The digest is of its results or, after tokens, of its trace, whose records the
 * count is of. */
const rt_reply *rt_runner_replies(const rt_runner *runner);

/* Adds the latest traces of ranks `first` up to `end` to `joined`. */
rt_status rt_runner_collect_traces(rt_runner *runner, int first, int end, rt_trace *joined);

#endif
