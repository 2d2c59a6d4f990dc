/* Where leaves sit in the hardware, and which level each addition crosses. */
#ifndef RT_TREE_PLACES_H
#define RT_TREE_PLACES_H

#include "base/named_enum.h"
#include "tree/tree.h"

/* The levels of the hardware, outermost first, and then two that only an addition can have. */
#define RT_EACH_LEVEL(X)                                                                           \
    X(RT_LEVEL_HOST, "host")                                                                       \
    X(RT_LEVEL_PACKAGE, "package")                                                                 \
    X(RT_LEVEL_NUMA, "numa")                                                                       \
    X(RT_LEVEL_L3, "l3")                                                                           \
    X(RT_LEVEL_CORE, "core")                                                                       \
    X(RT_LEVEL_NONE, "none")       /* all its leaves share a core */                               \
    X(RT_LEVEL_UNBOUND, "unbound") /* some of its leaves may move, so there is no telling */
RT_NAMED_ENUM(rt_level, RT_EACH_LEVEL, RT_CROSSINGS)

/* The number of levels of the hardware. */
enum { RT_LEVELS = RT_LEVEL_NONE };

/* The index of a rank that may run on several objects of a level. */
enum { RT_UNBOUND = -1 };

typedef struct rt_place {
    int index[RT_LEVELS];
} rt_place;

/* For each addition, the outermost level at which the leaves under it part. Release with free(). */
rt_status rt_crossed_levels(const rt_tree *tree, const rt_place *places, rt_level **levels);

/* Binomial trees within each object of each level, from the cores outwards. */
rt_status rt_tree_of_places(const rt_place *places, size_t leaves, rt_tree **tree);

#endif
