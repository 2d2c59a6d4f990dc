/* Measures the latency of collectives, as the OSU benchmarks do. Only the runner's leader calls
 * these functions. */
#ifndef RT_TUNE_TIMING_H
#define RT_TUNE_TIMING_H

#include "recover/runner.h"
#include "tune/decision.h"

/* Sets `seconds` and `seconds_interval` in the measurement of each of the `count` algorithms.
 * They take turns, round after round, so that a drift in the machine's speed affects all alike.
 * same_work_as[i] is the first algorithm that does the same work as algorithm i. If that is an
 * earlier one, i is not timed and gets that one's time. */
rt_status rt_time_algorithms(rt_runner *runner, const rt_call *call, const rt_algorithm *algorithms,
                             const size_t *same_work_as, size_t count,
                             rt_measurement *measurements);

/* Whether the leader's host has more ranks than processors. */
bool rt_is_oversubscribed(const rt_place *places, size_t ranks);

#endif
