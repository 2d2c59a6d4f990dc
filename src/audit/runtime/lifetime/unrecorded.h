/* Ending a job that ran under --record none. It has no review and no file, so the one warning here
 * is the user's only way to learn that a cure was incomplete. */
#ifndef RT_AUDIT_RUNTIME_LIFETIME_UNRECORDED_H
#define RT_AUDIT_RUNTIME_LIFETIME_UNRECORDED_H

/* Warns if the time-out of --fix-order ran out on any rank, or --replace left some of rank 0's sums
 * to the library. It is collective under --fix-order, and otherwise sends nothing. */
void rt_warn_of_incomplete_cure(void);

#endif
