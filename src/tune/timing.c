#include "tune/timing.h"

#include "base/clock.h"

#include <unistd.h>

#ifdef RT_SIMGRID /* whose clock gives the same time for every call */
enum { LEAST_ROUNDS = 1, MOST_ROUNDS = 1, MOST_ITERATIONS = 1 };
#else
enum { LEAST_ROUNDS = 7, MOST_ROUNDS = 21, MOST_ITERATIONS = 2000 };
#endif

/* A first turn of a few calls shows how many will fill a turn. */
enum { FIRST_TURN_ITERATIONS = 8, LEAST_ITERATIONS = 3 };

#define TURN_SECONDS 1e-3 /* what one turn of the default algorithm should take */
#define SIZE_SECONDS 3.0  /* after this long at one message size, LEAST_ROUNDS will do */

/* The slowest rank's mean over the iterations. */
static rt_status take_turn(rt_runner *runner, const rt_call *call, const rt_algorithm *algorithm,
                           size_t iterations, double *seconds) {
    RT_TRY(rt_runner_select(runner, call->collective, algorithm));
    RT_TRY(rt_runner_time(runner, call, iterations));
    *seconds = 0;
    for (int rank = 0; rank < call->ranks; rank++)
        *seconds = fmax(*seconds, rt_runner_replies(runner)[rank].seconds);
    return RT_OK;
}

rt_status rt_time_algorithms(rt_runner *runner, const rt_call *call, const rt_algorithm *algorithms,
                             const size_t *same_work_as, size_t count,
                             rt_measurement *measurements) {
    RT_OWNED double(*turns)[MOST_ROUNDS] = NULL;
    RT_TRY(RT_NEW(turns, count));
    size_t iterations = 1;
    if (MOST_ITERATIONS > iterations) {
        double guess;
        RT_TRY(take_turn(runner, call, &algorithms[0], FIRST_TURN_ITERATIONS, &guess));
        iterations = (size_t)fmin(fmax(TURN_SECONDS / guess, LEAST_ITERATIONS), MOST_ITERATIONS);
    }
    double start = rt_wall_seconds();
    size_t rounds = 0;
    for (; rounds < MOST_ROUNDS &&
           (rounds < LEAST_ROUNDS || rt_wall_seconds() - start < SIZE_SECONDS);
         rounds++)
        for (size_t turn = 0; turn < count; turn++) {
            size_t i = (turn + rounds) % count;
            if (same_work_as[i] == i)
                RT_TRY(take_turn(runner, call, &algorithms[i], iterations, &turns[i][rounds]));
        }
    for (size_t i = 0; i < count; i++)
        measurements[i].seconds =
            rt_median(turns[same_work_as[i]], rounds, measurements[i].seconds_interval);
    return RT_OK;
}

bool rt_is_oversubscribed(const rt_place *places, size_t ranks) {
#ifdef RT_SIMGRID
    ranks = 0;
#endif
    long neighbours = 0;
    for (size_t rank = 0; rank < ranks; rank++)
        neighbours += places[rank].index[RT_LEVEL_HOST] == places[0].index[RT_LEVEL_HOST];
    return neighbours > sysconf(_SC_NPROCESSORS_ONLN);
}
