/* How long a rank waits for the others before it acts alone.
 *
 * Ranks that are waiting for each other cannot agree on which of them prints the message. So each
 * has its own limit, and the lowest rank that is waiting reaches its limit first. */
#ifndef RT_AUDIT_RUNTIME_LIFETIME_PATIENCE_H
#define RT_AUDIT_RUNTIME_LIFETIME_PATIENCE_H

#include <stdbool.h>

typedef struct rt_patience {
    double limit, waited; /* in seconds */
    double last_look;     /* the wall clock when `waited` was last brought up to date, or 0 */
} rt_patience;

/* Rank 0's limit is 40 s, unless the environment variable gives another. The others' are up to 15 s
 * longer. */
rt_patience rt_patience_of(const char *variable, int rank, int ranks);

/* Call this often while waiting. Time in which the job was suspended does not count. */
bool rt_patience_has_run_out(rt_patience *patience);

#endif
