/* Estimating the time that each site spends in its calls.
 *
 * Reading the clock twice would slow a short call by a tenth. So a site's first calls and all long
 * calls are timed, and of the others one in 64, which then counts 64 times. */
#ifndef RT_AUDIT_RUNTIME_RECORDING_TIMING_H
#define RT_AUDIT_RUNTIME_RECORDING_TIMING_H

#include "audit/runtime/recording/sites.h"

enum { RT_ALWAYS_TIMED_CALLS = 128, RT_ALWAYS_TIMED_SLOTS = 8192, RT_TIMED_ONE_IN = 64 };

typedef struct rt_call_clock {
    double start;  /* in seconds */
    double weight; /* the number of calls that this one stands for; 0 if it is not timed */
} rt_call_clock;

/* `call_number` counts the site's calls from 1, and `draw` comes from priority.h. */
static inline double rt_timing_weight(uint64_t call_number, uint64_t slots, uint64_t draw) {
    if (call_number <= RT_ALWAYS_TIMED_CALLS || slots >= RT_ALWAYS_TIMED_SLOTS)
        return 1;
    return draw % RT_TIMED_ONE_IN == 0 ? RT_TIMED_ONE_IN : 0;
}

rt_call_clock rt_start_clock(double weight);

/* Adds the call's time to its site. */
void rt_stop_clock(const rt_call_clock *clock, const rt_site_call *call);

#endif
