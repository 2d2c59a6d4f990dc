/* Leaving the review when it cannot finish, so that the job ends as it would have without us.
 *
 * The usual cause is a rank that died in a job which tolerates that. The review makes hundreds of
 * MPI calls, and none can go on after such an error. So the error handler of the audit's
 * communicator jumps out of all of them at once, and then tells the other ranks to do the same.
 *
 * A rank also gives up if it has too little memory left to begin, since libraries hang or crash
 * rather than report that. And where the library would not tell it of a dead rank, it waits only a
 * while for the others to arrive. */
#ifndef RT_AUDIT_RUNTIME_LIFETIME_GIVING_UP_H
#define RT_AUDIT_RUNTIME_LIFETIME_GIVING_UP_H

#include "audit/runtime/audit.h"

/* Runs collective work on the audit's communicator. If this rank had to leave it, the status is a
 * failure, and the work's memory is never freed, since the library may still write to it. Other
 * ranks may have finished the work by then. */
rt_status rt_run_or_give_up(void (*work)(void *context), void *context);

/* Frees the audit's communicator, unless work on it was given up. That leaves messages unreceived,
 * and MPICH 4.2 ends a job that frees a communicator with any. */
void rt_free_audits_communicator(void);

/* After such a failure, this says whether this rank is the one that must warn of it. */
bool rt_must_warn_of_giving_up(void);

#endif
