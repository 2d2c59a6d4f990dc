/* Latency, measured as the OSU benchmarks do. For the crew's leader. */
#ifndef RT_TUNE_TIMING_H
#define RT_TUNE_TIMING_H

#include "recover/runner.h"
#include "tune/decision.h"

/* Sets each showing's seconds and their interval. The algorithms take turns, round after round, so
 * that a drift of the machine falls on all alike. */
rt_status rt_time_algorithms(rt_crew *crew, const rt_call *call, const rt_algorithm *algorithms,
                             size_t count, rt_showing *showings);

/* Whether the leader's host has more ranks than processors. */
bool rt_is_oversubscribed(const rt_place *places, size_t ranks);

#endif
