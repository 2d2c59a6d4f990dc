/* The wall clock. */
#ifndef RT_BASE_CLOCK_H
#define RT_BASE_CLOCK_H

#include <time.h>

/* Seconds of real time from an arbitrary start, also under SimGrid. */
static inline double rt_wall_seconds(void) {
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

#endif
