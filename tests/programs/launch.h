/* What a launch's first seed decides, which the program and its test must both know. */
#ifndef RT_TESTS_LAUNCH_H
#define RT_TESTS_LAUNCH_H

#include <stdint.h>

/* Clear of the statuses that a failure gives: MPI's, roundtree's and the program's own. */
static inline int exit_status_of(uint64_t first_seed) {
    return first_seed % 3 ? 0 : 80 + (int)(first_seed % 7);
}

#endif
