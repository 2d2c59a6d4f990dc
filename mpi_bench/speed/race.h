/* Timing contestants in turns, so that a drift of the machine falls on all alike. */
#ifndef RT_SPEED_RACE_H
#define RT_SPEED_RACE_H

#include "base/clock.h"
#include "tune/decision.h"

#include <stdio.h>

enum { MOST_TURNS = 1001 };

typedef void contestant(void *context);

/* Times both functions `turns` times, at most MOST_TURNS. With `print`, it writes a JSON line
 * with the median seconds of each, and the median of their ratio turn by turn. */
static inline void race(const char *name, contestant *ours, contestant *baseline, void *context,
                        size_t turns, bool print) {
    contestant *const both[] = {ours, baseline};
    double seconds[3][MOST_TURNS];
    ours(context);
    baseline(context);
    for (size_t turn = 0; turn < turns; turn++) {
        for (size_t i = 0; i < 2; i++) {
            size_t who = (i + turn) % 2;
            double start = rt_wall_seconds();
            both[who](context);
            seconds[who][turn] = rt_wall_seconds() - start;
        }
        seconds[2][turn] = seconds[0][turn] / seconds[1][turn];
    }
    double interval[2];
    if (print)
        printf("{\"name\": \"%s\", \"ours\": %g, \"baseline\": %g, \"ratio\": %g}\n", name,
               rt_median(seconds[0], turns, interval), rt_median(seconds[1], turns, interval),
               rt_median(seconds[2], turns, interval));
}

#endif
