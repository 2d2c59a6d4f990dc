/* Replacing a sum by gathering all ranks' inputs to every rank, which then adds them up itself.
 *
 * A nonblocking call must go on while its rank is in any other MPI call, which only the library can
 * arrange. So we start three of the library's collectives in its place:
 *
 *     1. the program's own reduction, which also refuses any invalid arguments;
 *     2. a short vote on whether to replace it;
 *     3. an allgather of the inputs, whose request the program gets.
 *
 * When the program learns that this request is complete, we overwrite the library's results with
 * ours. The vote is needed because only a rank itself knows whether --only matches its call path,
 * and whether it has memory to spare. If any rank has none, all keep the library's results.
 *
 * Scans and the program's own ops are replaced in this way even when they block. */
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

/* Makes the vote and the allgather in the reduction's mode, once the library has accepted that.
 * `request` holds the reduction's request, and gets the allgather's. Returns an MPI error code. */
int rt_gathering_begin(rt_gathering *gathering, const rt_reduction *r, MPI_Request *request);

/* Whether it has been loaded, and has not yet given its results. NULL is not. */
bool rt_gathering_is_pending(const rt_gathering *gathering);

/* For when the allgather is complete. Returns whether it replaced the sum. */
bool rt_gathering_finish(rt_gathering *gathering, const rt_plan *plan);

#endif
