/* Sampled or replaced reductions that are still under way, and persistent ones. */
#ifndef RT_AUDIT_RUNTIME_REQUESTS_H
#define RT_AUDIT_RUNTIME_REQUESTS_H

#include "audit/runtime/gathering.h"

/* Takes the gathering, which may be NULL. */
void rt_requests_add(MPI_Request request, const rt_plan *plan, rt_sampling *sampling,
                     rt_gathering *gathering, bool persistent);

/* What a call does to the requests that it is given. */
typedef enum rt_request_use { RT_COMPLETES, RT_INSPECTS, RT_STARTS, RT_FREES } rt_request_use;

/* The two halves of a wrapper. They need not understand the call's flags, indices or statuses,
 * since the handles and the library tell what has completed. */
typedef struct rt_tracked rt_tracked;
rt_tracked *rt_requests_claim(const MPI_Request *handles, int count, rt_request_use use);
void rt_requests_settle(rt_tracked *claimed, const MPI_Request *handles, rt_request_use use,
                        int code);

/* Forgets those that the program has left, unless they still need us for their results. */
void rt_requests_finish(void);

#endif
