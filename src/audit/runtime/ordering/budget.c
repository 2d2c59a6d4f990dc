#include "audit/runtime/ordering/budget.h"

#include "audit/runtime/ordering/receives.h"
#include "base/clock.h"

/* A time-out that keeps running out is paid four times before the first pause: 1, 1/4, 1/16 and
 * 1/64 of it. */
#define BACK_OFF 0.25
#define SHORTEST_SHARE 0.01

/* These are in seconds for each second of run time. The ranks may pay their time-outs one after
 * another, so the first is shared among them. */
#define REGROWTH_IN_THE_JOB 0.04
#define EARNINGS 0.25

#define CREDIT_IN_TIMEOUTS 2

static struct {
    double full_timeout, timeout;
    double credit;
    double updated;    /* when those last grew, by the wall clock */
    double refundable; /* what was paid since the latest receive was posted */
    uint64_t postings; /* the number of that receive */
} budget;

static double full_credit(void) {
    return CREDIT_IN_TIMEOUTS * budget.full_timeout;
}

void rt_budget_start(double timeout_seconds) {
    budget.full_timeout = budget.timeout = timeout_seconds;
    budget.credit = full_credit();
    budget.updated = rt_wall_seconds();
    budget.refundable = 0;
}

static void grow(void) {
    if (budget.timeout == budget.full_timeout && budget.credit == full_credit())
        return;
    double now = rt_wall_seconds();
    double elapsed = now - budget.updated;
    double regrowth = elapsed * REGROWTH_IN_THE_JOB / (double)rt_audit.ranks;
    budget.timeout = RT_MIN(budget.timeout + regrowth, budget.full_timeout);
    budget.credit = RT_MIN(budget.credit + elapsed * EARNINGS, full_credit());
    budget.updated = now;
}

double rt_budget_limit(void) {
    rt_audit_lock();
    grow();
    double limit = RT_MIN(budget.timeout, budget.credit);
    rt_audit_unlock();
    return limit;
}

bool rt_budget_is_paused(void) {
    rt_audit_lock();
    grow();
    bool is_paused = budget.timeout < SHORTEST_SHARE * budget.full_timeout;
    rt_audit_unlock();
    return is_paused;
}

bool rt_budget_is_low(void) {
    rt_audit_lock();
    bool is_low = budget.credit < full_credit() / 2;
    rt_audit_unlock();
    return is_low;
}

static void end_refund_if_posted(void) {
    if (budget.postings != rt_receives_posted())
        budget.refundable = 0;
    budget.postings = rt_receives_posted();
}

void rt_budget_pay(double seconds) {
    rt_audit_lock();
    grow();
    end_refund_if_posted();
    double paid = RT_MIN(seconds, budget.credit);
    budget.credit -= paid;
    budget.refundable += paid;
    budget.updated = rt_wall_seconds();
    rt_audit_unlock();
}

void rt_budget_back_off(void) {
    rt_audit_lock();
    budget.timeout *= BACK_OFF;
    budget.refundable = 0;
    rt_audit_unlock();
}

void rt_budget_refund(void) {
    rt_audit_lock();
    end_refund_if_posted();
    budget.credit = RT_MIN(budget.credit + budget.refundable, full_credit());
    budget.refundable = 0;
    rt_audit_unlock();
}

void rt_budget_forgo_refund(void) {
    rt_audit_lock();
    budget.refundable = 0;
    rt_audit_unlock();
}
