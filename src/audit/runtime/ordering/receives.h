/* Knowing which of the program's requests are receives, and from whom. Only --fix-order needs this.
 *
 * MPI cannot be asked what a request is, so we note each receive when it is posted. Every call that
 * is given requests then claims the receives among them, and settles them afterwards. A request
 * that we do not know is left to the library, which is always safe. */
#ifndef RT_AUDIT_RUNTIME_ORDERING_RECEIVES_H
#define RT_AUDIT_RUNTIME_ORDERING_RECEIVES_H

#include "audit/runtime/interception/requests.h"

/* A receive's place in the fixed order. The members are compared from first to last. */
typedef struct rt_turn {
    uint64_t round;   /* see ordering.h; 0 until it is in one */
    int source;       /* MPI_ANY_SOURCE is replaced by the sender once the message has arrived */
    int tag;          /* as the program gave it */
    uint64_t posting; /* its number among the receives that this process has posted */
} rt_turn;

/* Where a request stood among the handles of a call. */
typedef struct rt_request_place {
    MPI_Request handle;
    int index;
} rt_request_place;

typedef struct rt_receive {
    MPI_Request handle;
    bool is_known; /* false while a call has claimed it, and once the library has freed it */
    bool is_persistent, is_active;
    int given_source;
    rt_turn turn;
    bool has_arrived;
    bool was_reported; /* MPI_Request_get_status has told the program that it is complete */
    bool is_overdue;   /* the time-out ran out while it was missing, so nobody waits for it again */
    double awaited_since; /* when others began to be held back for it, by the wall clock; or 0 */
    double next_survey;   /* when a call that awaits it may next look at the other requests */
    bool is_linked, has_follower; /* see lookahead.h */
    rt_request_place follower;
} rt_receive;

/* An overdue receive gets its turn back when it arrives. */
static inline bool rt_is_in_line(const rt_receive *receive) {
    return receive->has_arrived || !receive->is_overdue;
}

/* A receive among the requests of one call. */
typedef struct rt_claimed_receive {
    rt_receive *receive;
    int index;    /* among the call's handles */
    rt_turn turn; /* a copy, for a caller that needs it once the library has freed the receive */
} rt_claimed_receive;

/* All of a call's receives, in the order of their indices. */
typedef struct rt_claimed_receives {
    rt_claimed_receive *items;
    int count;
    rt_claimed_receive few[8]; /* most calls need no more room than this */
} rt_claimed_receives;

/* Notes a receive that the library has just made. */
void rt_receives_add(MPI_Request handle, int source, int tag, bool is_persistent);

/* The first returns whether the call has any receive; if not, the second is not needed. If an
 * exception skips the second, those receives are unknown from then on. */
bool rt_receives_claim(const rt_request_call *call, rt_claimed_receives *claimed);
void rt_receives_settle(const rt_request_call *call, rt_claimed_receives *claimed, int code);

/* The first claims only the request at `index`. The second undoes that, if no call was made. */
bool rt_receives_claim_at(const rt_request_call *call, int index, rt_claimed_receives *claimed);
void rt_receives_put_back(const rt_claimed_receives *claimed);

/* How many receives this process has posted or started so far. */
uint64_t rt_receives_posted(void);

/* Negative if `a` goes first, as for qsort. */
int rt_compare_turns(const rt_turn *a, const rt_turn *b);

void rt_receives_finish(void);

#endif
