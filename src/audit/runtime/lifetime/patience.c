#include "audit/runtime/lifetime/patience.h"

#include "base/clock.h"
#include "base/text.h"

#include <math.h>
#include <stdlib.h>

#define DEFAULT_SECONDS 40.0
#define MOST_STAGGER_SECONDS 15.0
#define LONGEST_NAP_SECONDS 0.5

rt_patience rt_patience_of(const char *variable, int rank, int ranks) {
    const char *given = getenv(variable);
    double seconds;
    if (!given || !rt_scan_double(&given, &seconds) || !(seconds > 0))
        seconds = DEFAULT_SECONDS;
    return (rt_patience){.limit = seconds + rank * fmin(1, MOST_STAGGER_SECONDS / ranks)};
}

bool rt_patience_has_run_out(rt_patience *patience) {
    double now = rt_wall_seconds();
    if (patience->last_look > 0)
        patience->waited += fmin(now - patience->last_look, LONGEST_NAP_SECONDS);
    patience->last_look = now;
    return patience->waited >= patience->limit;
}
