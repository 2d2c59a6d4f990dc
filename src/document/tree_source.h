/* A TREE argument: a family, Newick text, a Newick file, a saved result or a folder of traces. */
#ifndef RT_DOCUMENT_TREE_SOURCE_H
#define RT_DOCUMENT_TREE_SOURCE_H

#include "base/text.h"
#include "tree/forest.h"

typedef struct rt_named_forest {
    rt_phrase name;
    rt_forest *forest; /* its first kind has a tree */
    size_t components; /* the forest's elements to one element of the vector */
    bool is_vector;    /* whether it came from a collective, and so has a count */
    bool unverified, recommended;
    uint64_t order;
} rt_named_forest;

/* Zero-initialise it. */
typedef struct rt_forest_list {
    rt_named_forest *items;
    size_t count, capacity;
} rt_forest_list;

#define RT_SCOPED_FOREST_LIST __attribute__((cleanup(rt_forest_list_clear))) rt_forest_list

void rt_forest_list_clear(rt_forest_list *list);

/* Appends what the argument holds: one forest, or one for each result or algorithm in it. */
rt_status rt_read_forests(const char *argument, size_t max_trees, rt_forest_list *list);

/* The same, where a family's name alone stands for its tree of this many leaves. */
rt_status rt_read_forests_with_leaves(const char *argument, size_t leaves, rt_forest_list *list);

/* For arguments that must give one tree. Of a vector's trees it takes element 0's, and of designs
 * the recommended one. */
rt_status rt_read_tree(const char *argument, rt_tree **tree);

#endif
