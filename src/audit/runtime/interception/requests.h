/* Sampled or replaced reductions that are still under way, and persistent ones. */
#ifndef RT_AUDIT_RUNTIME_INTERCEPTION_REQUESTS_H
#define RT_AUDIT_RUNTIME_INTERCEPTION_REQUESTS_H

#include "audit/runtime/replacing/gathering.h"

/* Makes sure that this thread's next rt_requests_add has memory. A replaced call needs that before
 * it starts, as it gets its results only through us. */
bool rt_requests_reserve(void);

/* Takes the gathering, which may be NULL. */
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
    /* Its outputs; NULL where it has no such argument. */
    const int *flag;         /* whether anything is complete, */
    const int *index;        /* which one is, */
    const int *done, *which; /* or how many and which */
} rt_request_call;

/* The two halves of a wrapper. The second is needed only if the first returns true, and an
 * exception may skip it. */
bool rt_requests_claim(const rt_request_call *call);
void rt_requests_settle(const rt_request_call *call, int code);

/* Forgets those that the program has left, unless they still need us for their results. */
void rt_requests_finish(void);

#endif
