/* Leaving the review when MPI fails in it, so that the job ends as it would have without us.
 *
 * The usual cause is a rank that died in a job which tolerates that. The review makes hundreds of
 * MPI calls, and none can go on after such an error. So the error handler of the audit's
 * communicator jumps out of all of them at once, and then tells the other ranks to do the same. */
#ifndef RT_AUDIT_RUNTIME_LIFETIME_GIVING_UP_H
#define RT_AUDIT_RUNTIME_LIFETIME_GIVING_UP_H

#include "audit/runtime/audit.h"

/* Runs collective work on the audit's communicator. If this rank had to leave it, the status is a
 * failure, and the work's memory is never freed, since the library may still write to it. Other
 * ranks may have finished the work by then. */
rt_status rt_run_or_give_up(void (*work)(void *context), void *context);

/* After such a failure, this says whether all lower ranks are known to be dead. If so, this rank
 * gives the warning in place of rank 0. */
bool rt_is_lowest_survivor(void);

#endif
