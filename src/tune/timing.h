/* Latency, measured as the OSU benchmarks do. For the runner's leader. */
#ifndef RT_TUNE_TIMING_H
#define RT_TUNE_TIMING_H

#include "recover/runner.h"
#include "tune/decision.h"

/* Sets each measurement's seconds and their interval. The algorithms take turns, round after round,
 * so that a drift of the machine falls on all alike. One whose twin is not itself takes that
 * earlier one's time. */
rt_status rt_time_algorithms(rt_runner *runner, const rt_call *call, const rt_algorithm *algorithms,
                             const size_t *same_work_as, size_t count,
                             rt_measurement *measurements);

/* Whether the leader's host has more ranks than processors. */
bool rt_is_oversubscribed(const rt_place *places, size_t ranks);

#endif
