/* The algorithms of names.h, with their schedules. */
#ifndef RT_COLLECTIVES_REGISTRY_H
#define RT_COLLECTIVES_REGISTRY_H

#include "collectives/exchange.h"
#include "collectives/names.h"

/* These schedules all ignore their `argument`. */
#define RT_DECLARE_SCHEDULE(id, name) rt_schedule rt_schedule_##id;
RT_OWN_ALGORITHMS(RT_DECLARE_SCHEDULE)

/* Makes the tree along which a schedule adds one element of a vector of `elements`. It serves
 * calls that cannot run the schedule itself. The caller frees the tree. */
typedef rt_status rt_tree_maker(const rt_channel *channel, uint64_t elements, uint64_t element,
                                rt_tree **tree);

#define RT_DECLARE_TREE_MAKER(id, name) rt_tree_maker rt_tree_of_##id;
RT_TREE_ALGORITHMS(RT_DECLARE_TREE_MAKER, RT_DECLARE_TREE_MAKER)

/* The schedule that adds along any tree. Its `argument` is that rt_tree. */
rt_schedule rt_schedule_along_tree;

typedef struct rt_own_algorithm {
    const char *name;
    rt_schedule *schedule;
    rt_tree_maker *tree_of; /* NULL for `exact` */
} rt_own_algorithm;

extern const rt_own_algorithm rt_own_algorithms[];
extern const size_t rt_own_algorithm_count;

/* The index in rt_own_algorithms, or -1. */
int rt_find_own_algorithm(const char *name);

#endif
