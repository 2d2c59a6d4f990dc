#include "audit/runtime/recording/timing.h"

#include "base/clock.h"

rt_call_clock rt_start_clock(double weight) {
    return (rt_call_clock){weight > 0 ? rt_wall_seconds() : 0, weight};
}

void rt_stop_clock(const rt_call_clock *clock, const rt_site_call *call) {
    if (clock->weight == 0)
        return;
    double now = rt_wall_seconds();
    rt_audit_lock();
    call->local->site->nanoseconds += (uint64_t)(1e9 * clock->weight * (now - clock->start));
    rt_audit.job->seconds = now - rt_audit.start_seconds;
    rt_audit_unlock();
}
