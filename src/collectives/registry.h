/* The algorithms of names.h, with their schedules. */
#ifndef RT_COLLECTIVES_REGISTRY_H
#define RT_COLLECTIVES_REGISTRY_H

#include "collectives/exchange.h"
#include "collectives/names.h"

/* None of them takes an argument. */
#define RT_DECLARE_SCHEDULE(id, name) rt_schedule rt_schedule_##id;
RT_OWN_ALGORITHMS(RT_DECLARE_SCHEDULE)

typedef struct rt_own_algorithm {
    const char *name;
    rt_schedule *schedule;
} rt_own_algorithm;

extern const rt_own_algorithm rt_own_algorithms[];
extern const size_t rt_own_algorithm_count;

/* The index in rt_own_algorithms, or -1. */
int rt_find_own_algorithm(const char *name);

#endif
