/* Where leaves sit in the hardware, and which level each addition crosses. An addition whose leaves
 * are on one host but in two of its packages crosses the package level. */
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

/* Where a rank runs: which host, which package and so on. */
typedef struct rt_place {
    int index[RT_LEVELS];
} rt_place;

/* Takes a place for each leaf. Gives, for each addition, the outermost level at which the leaves
 * under it differ. Release `levels` with free(). */
rt_status rt_crossed_levels(const rt_tree *tree, const rt_place *places, rt_level **levels);

/* Makes a tree that follows the hardware. It sums the leaves of each core, then the cores of each
 * L3 cache, and so on up to the hosts, each time along a binomial tree. */
rt_status rt_tree_of_places(const rt_place *places, size_t leaves, rt_tree **tree);

#endif
