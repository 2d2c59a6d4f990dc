/* What a launch's first seed decides, which the program and its test must both know. */
#ifndef RT_TESTS_LAUNCH_H
#define RT_TESTS_LAUNCH_H

#include <stdint.h>

static inline int ranks_of(uint64_t first_seed) {
    static const int rank_counts[] = {2, 3, 4, 5, 1};
    return rank_counts[first_seed % 5];
}

/* The ways to start MPI. Those from THREADED_THEN_SESSION on open a session. */
typedef enum start {
    PLAIN,
    THREADED,
    THREADED_THEN_SESSION,
    SESSION_THEN_THREADED,
    SESSION_ALONE,
    STARTS
} start;

static inline start start_of(uint64_t first_seed) {
#ifdef HAVE_MPI_Session_init
    /* Their number has no factor in common with that of the rank counts, so all pairs occur. */
    static const start starts[] = {PLAIN, THREADED, THREADED_THEN_SESSION, SESSION_ALONE,
                                   PLAIN, THREADED, SESSION_THEN_THREADED, SESSION_ALONE};
    return starts[first_seed % 8];
#else
    return first_seed % 2 ? THREADED : PLAIN;
#endif
}

/* Clear of the statuses that a failure gives: MPI's, roundtree's and the program's own. */
static inline int exit_status_of(uint64_t first_seed) {
    return first_seed % 3 ? 0 : 80 + (int)(first_seed % 7);
}

#endif
