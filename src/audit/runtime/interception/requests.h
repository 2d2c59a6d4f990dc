/* Following the requests of nonblocking and persistent reductions until their results are there.
 *
 * A table holds each request that is sampled, checked or replaced. Every MPI call that takes
 * requests is wrapped in two steps. Before the call we claim those of its requests that are in the
 * table. After the call we settle them: each is finished if the call reported it complete, and put
 * back if it still exists. */
#ifndef RT_AUDIT_RUNTIME_INTERCEPTION_REQUESTS_H
#define RT_AUDIT_RUNTIME_INTERCEPTION_REQUESTS_H

#include "audit/runtime/replacing/gathering.h"

/* Makes sure that this thread's next rt_requests_add has memory. A replaced call needs that before
 * it starts, as it gets its results only through us. */
bool rt_requests_reserve(void);

/* Starts to follow a request. It takes over the recording, and the gathering, which may be NULL. */
void rt_requests_add(MPI_Request request, const rt_plan *plan, rt_recording *recording,
                     rt_gathering *gathering, bool persistent);

/* What a call does to the requests that it is given. */
typedef enum rt_request_use {
    RT_WAITS_FOR_ALL,
    RT_MAY_COMPLETE, /* any other wait, a test, or a look at their status */
    RT_STARTS,
    RT_FREES
} rt_request_use;

/* A call that is given requests. Asking the library whether one is complete would make progress
 * where the program made none, so we learn it from what the call tells the program. */
typedef struct rt_request_call {
    rt_call_mark mark;
    rt_request_use use;
    const MPI_Request *handles;
    int count;
    bool only_looks; /* it leaves a complete request as it is, as MPI_Request_get_status does */
    /* These are the call's outputs, or NULL where it has no such argument. */
    const int *flag;         /* as in MPI_Test */
    const int *index;        /* as in MPI_Waitany */
    const int *done, *which; /* MPI_Waitsome's outcount and indices */
} rt_request_call;

/* Whether a call that has succeeded tells the program that the request at `index` is complete. */
bool rt_call_reports_complete(const rt_request_call *call, int index);

/* The first returns whether the call has any request of ours; if not, the second is not needed. If
 * an exception skips the second, the thread's next such call clears up. */
bool rt_requests_claim(const rt_request_call *call);
void rt_requests_settle(const rt_request_call *call, int code);

/* At the end of the audit, this forgets all requests but the replaced ones, whose results the
 * program can still get only through us. */
void rt_requests_finish(void);

#endif
