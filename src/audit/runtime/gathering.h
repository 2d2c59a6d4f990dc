/* Replacing a sum by gathering its inputs.
 *
 * A nonblocking call must go on while its rank is in any other MPI call, which only the library can
 * arrange. So the program gets the request of an allgather, and its results are made when it learns
 * that this is complete. Where it is not yet known that the call will be replaced, the library's
 * own reduction runs beside it. */
#ifndef RT_AUDIT_RUNTIME_GATHERING_H
#define RT_AUDIT_RUNTIME_GATHERING_H

#include "audit/runtime/sampling.h"

typedef struct rt_gathering rt_gathering;

/* Whether all the inputs fit into the memory that one call may take. */
bool rt_can_gather(const rt_plan *plan);

/* The call is replaced as --only's matches are if any rank says `is_chosen`. NULL if there is no
 * memory. */
rt_gathering *rt_gathering_new(const rt_plan *plan, bool is_chosen, bool beside_library);
void rt_gathering_free(rt_gathering *gathering);

bool rt_gathering_needs_library(const rt_gathering *gathering);

/* Takes the input, before the library can overwrite it. A persistent call does so at each start. */
void rt_gathering_load(rt_gathering *gathering, const rt_plan *plan);

/* Makes the allgather in the reduction's mode, after the library's call if there is one. `request`,
 * which held that call's, becomes its own. Returns an MPI error code. */
int rt_gathering_begin(rt_gathering *gathering, const rt_reduction *r, MPI_Request *request);

/* Whether it has been loaded, and has not yet given its results. NULL is not. */
bool rt_gathering_is_pending(const rt_gathering *gathering);

/* Once the allgather is complete. Returns whether it replaced the sum. */
bool rt_gathering_finish(rt_gathering *gathering, const rt_plan *plan);

#endif
