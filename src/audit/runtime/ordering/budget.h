/* How long --fix-order may hold back a receive that has arrived, while it waits for an earlier one.
 *
 * Holding back can harm a legal program in two ways, and each has its limit.
 *
 * The earlier message may never come unless the program first gets the one that we hold. So there
 * is a time-out. It shrinks each time that it runs out, and grows back slowly. While it is very
 * short, nothing is ordered at all.
 *
 * Or the earlier message always comes in time, but the program had better things to do, as when a
 * master could have given a fast worker its next task. So the time held back is paid from a credit,
 * which grows by a share of the run time. If the program goes on to wait for all of its receives
 * without posting another, it would have waited in any case, and the time is refunded. */
#ifndef RT_AUDIT_RUNTIME_ORDERING_BUDGET_H
#define RT_AUDIT_RUNTIME_ORDERING_BUDGET_H

#include <stdbool.h>

void rt_budget_start(double timeout_seconds);

/* The seconds for which a receive may be awaited now. */
double rt_budget_limit(void);

/* Whether the time-out is so short that nothing is to be ordered. */
bool rt_budget_is_paused(void);

/* Whether over half of the credit is spent. */
bool rt_budget_is_low(void);

void rt_budget_pay(double seconds);

/* Call this when the time-out has run out. */
void rt_budget_back_off(void);

/* Call the first when the program comes back for its last receive. Call the second when it gets all
 * of them at once, since we then never learn whether it would have come back. */
void rt_budget_refund(void);
void rt_budget_forgo_refund(void);

#endif
