/* Knowing whose turn is next without a look at all of a call's requests. A program takes n receives
 * in n calls of MPI_Waitany, and with thousands of them, a search in each call would make it crawl.
 *
 * So a round is sorted once, and each receive notes which one follows it. That is only a hint. It
 * holds if the program has posted no receive since, and the follower still has its place. */
#ifndef RT_AUDIT_RUNTIME_ORDERING_LOOKAHEAD_H
#define RT_AUDIT_RUNTIME_ORDERING_LOOKAHEAD_H

#include "audit/runtime/ordering/receives.h"

/* Tells the arrived and the awaited receives of this round who follows them. It leaves `receives`
 * in another order. */
void rt_link_round(rt_claimed_receives *receives, uint64_t round);

/* Call this just before a receive is handed back. */
void rt_expect_follower_of(const rt_receive *receive);

/* Claims only the receive that this thread expects, and returns false if the call does not have it
 * or it has not arrived. */
bool rt_claim_expected(const rt_request_call *call, rt_claimed_receives *claimed);

#endif
