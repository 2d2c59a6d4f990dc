/* Replacing a sum by gathering all ranks' inputs on every rank, which then adds them up itself.
 *
 * A nonblocking sum must advance while its rank is inside any other MPI call, or the job could
 * hang. Only the library can arrange that, so we cannot send messages of our own. Instead we start
 * three of the library's nonblocking collectives for each such call:
 *
 *     1. the program's own reduction, so that the library refuses any invalid arguments;
 *     2. a short allreduce, in which the ranks vote on whether to replace this call;
 *     3. an allgather of the inputs. The program gets this one's request.
 *
 * When a wait or test tells the program that its request is complete, we first add up the gathered
 * inputs, and overwrite the library's results with ours.
 *
 * The vote is needed because only a rank itself knows whether --only matches its call path, and
 * whether it has memory to spare. A match on one rank counts for all. If any rank lacks memory, all
 * keep the library's results.
 *
 * Three kinds of blocking call are gathered too:
 *
 * - a scan, for which we have no algorithm;
 * - a sum that is to get the error forecast for more ranks, which is worked out from all its terms;
 * - a call with the program's own op, which must first be seen to be a plain sum.
 *
 * A gathering goes through new, load, begin, finish and free. A persistent one is begun once, and
 * is then loaded and finished for each start. */
#ifndef RT_AUDIT_RUNTIME_REPLACING_GATHERING_H
#define RT_AUDIT_RUNTIME_REPLACING_GATHERING_H

#include "audit/runtime/recording/recording.h"

typedef struct rt_gathering rt_gathering;

/* Whether all ranks' inputs fit into the memory that one call may take. All ranks agree on this. */
bool rt_can_gather(const rt_plan *plan);

/* `is_chosen` says whether --only matches on this rank. Returns NULL if there is no memory. */
rt_gathering *rt_gathering_new(const rt_plan *plan, rt_mode mode, bool is_chosen);
void rt_gathering_free(rt_gathering *gathering);

/* Copies the input, before the library can overwrite it. A persistent call does so at each start,
 * and this then starts its reduction and its vote too. */
void rt_gathering_load(rt_gathering *gathering, const rt_plan *plan);

/* Once the library has accepted the reduction, this makes the vote and the allgather. `request`
 * holds the reduction's request, and gets the allgather's. For a blocking call it is NULL, and this
 * waits. Returns an MPI error code. */
int rt_gathering_begin(rt_gathering *gathering, const rt_reduction *r, MPI_Request *request);

/* Whether it has been loaded and not yet finished. `gathering` may be NULL. */
bool rt_gathering_is_pending(const rt_gathering *gathering);

/* Call this when the allgather is complete. Returns whether it replaced the library's results. */
bool rt_gathering_finish(rt_gathering *gathering, const rt_plan *plan);

#endif
