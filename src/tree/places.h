/* Where leaves sit in the hardware, and which level each addition crosses. */
#ifndef RT_TREE_PLACES_H
#define RT_TREE_PLACES_H

#include "tree/tree.h"

typedef enum rt_level {
    RT_LEVEL_HOST,
    RT_LEVEL_PACKAGE,
    RT_LEVEL_NUMA,
    RT_LEVEL_L3,
    RT_LEVEL_CORE,
    RT_LEVELS,
    /* Additions only. */
    RT_LEVEL_NONE = RT_LEVELS, /* all its leaves share a core */
    RT_LEVEL_UNBOUND,          /* some may move, so there is no telling */
    RT_CROSSINGS,
} rt_level;

extern const char *const rt_level_names[RT_CROSSINGS];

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
