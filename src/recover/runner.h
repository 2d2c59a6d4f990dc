/* The ranks of a job as a crew: rank 0 leads, and the others carry out its orders.
 *
 * So an analysis is plain sequential code on one rank. It can fail anywhere without leaving another
 * rank waiting, and its errors come from one rank. Orders and replies use no reduction, since the
 * library's reductions are what is in doubt. */
#ifndef RT_RECOVER_RUNNER_H
#define RT_RECOVER_RUNNER_H

#include <roundtree/model.h>

#include "recover/algorithm.h"
#include "recover/patterns.h"
#include "tree/places.h"
#include "tree/trace.h"

typedef struct rt_crew rt_crew;

/* Collective. Rank 0 runs `lead`, and every rank returns what that returns. */
int rt_crew_work(MPI_Comm comm, int (*lead)(rt_crew *crew, void *context), void *context);

/* All that follows is for the leader. */

int rt_crew_size(const rt_crew *crew);

/* Runs `lead` with a crew of the first `ranks` ranks, while the others wait. */
rt_status rt_crew_detach(rt_crew *crew, int ranks, rt_status (*lead)(rt_crew *crew, void *context),
                         void *context);

const rt_algorithm *rt_crew_algorithm(const rt_crew *crew);

/* Calls use this algorithm from now on. */
rt_status rt_crew_select(rt_crew *crew, rt_collective collective, const rt_algorithm *algorithm);

/* Gives each rank its own part of the inputs, for RT_PATTERN_WORKLOAD. */
rt_status rt_crew_share_inputs(rt_crew *crew, const rt_experiment *experiment);

typedef char rt_host_name[64];

/* One of each for every rank. */
rt_status rt_crew_locate(rt_crew *crew, rt_place *places, rt_host_name *hosts);

/* The most calls that one batch can hold. */
size_t rt_batch_limit(const rt_call *call);

/* Runs the calls. The outcome stands until the next order. */
rt_status rt_crew_run(rt_crew *crew, const rt_batch *batch, const rt_mark *marks);

/* Times an allreduce or a reduce on the workload, after a warm-up. Each reply has the mean. */
rt_status rt_crew_time(rt_crew *crew, const rt_call *call, size_t iterations);

/* The reader's results, call after call: as stored, and as doubles. */
const void *rt_crew_output(const rt_crew *crew);
const double *rt_crew_values(rt_crew *crew, const rt_batch *batch);

typedef struct rt_reply {
    rt_status status;
    uint64_t digest;  /* of the rank's results or, after tokens, of its trace */
    uint64_t records; /* in its trace */
    double seconds;
} rt_reply;

/* One for each rank. */
const rt_reply *rt_crew_replies(const rt_crew *crew);

/* Adds the latest traces of ranks `first` up to `end` to `joined`. */
rt_status rt_crew_collect_traces(rt_crew *crew, int first, int end, rt_trace *joined);

#endif
