/* --fix-order: handing back receives by source rank, and not as they happen to arrive.
 *
 * The receives that a call is the first to see form a "round". Rounds are handed back one after
 * another, and each by source rank. A receive that the program posts anew thus waits behind the
 * others, and a busy low rank cannot starve them.
 *
 * MPI_Waitany needs only the receive whose turn it is. A receive from MPI_ANY_SOURCE has no turn
 * until it arrives, so those of the round are awaited first. MPI_Waitsome awaits all its receives,
 * so that it also groups them alike in every run. The test forms never wait. They say that nothing
 * is complete until the same holds. Sends and other requests are handed back whenever they are
 * done.
 *
 * The time-out starts once some other receive has arrived, since until then the library would have
 * waited too. When it runs out, the missing receives are "overdue", and the others go ahead of
 * them. budget.h says how long it is. */
#ifndef RT_AUDIT_RUNTIME_ORDERING_ORDERING_H
#define RT_AUDIT_RUNTIME_ORDERING_ORDERING_H

#include "audit/runtime/ordering/completion.h"

/* Makes the call, and returns the code for the program. `requests` describes the same call. */
int rt_complete_in_order(const rt_completion *call, const rt_request_call *requests);

#endif
