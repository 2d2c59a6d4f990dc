/* The depths of a tree's nodes. */
#ifndef RT_TREE_ANCESTORS_H
#define RT_TREE_ANCESTORS_H

#include "tree/tree.h"

/* For each node, the number of additions above it. Release them with free(). */
rt_status rt_tree_depths(const rt_tree *tree, uint32_t **depths);

#endif
