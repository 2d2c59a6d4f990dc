/* Reads a TREE argument of the command line. That may be a family such as pairwise:8, Newick
 * text, a Newick file, a saved result or a folder of traces. */
#ifndef RT_DOCUMENT_TREE_SOURCE_H
#define RT_DOCUMENT_TREE_SOURCE_H

#include "base/text.h"
#include "tree/forest.h"

typedef struct rt_named_forest {
    rt_phrase name;
    rt_forest *forest; /* its first kind always has a tree */
    size_t components; /* the forest's elements for one of the user's: 2 if those are complex */
    bool is_vector;    /* it came from a collective, and so has an element count */
    bool unverified;   /* its trees did not match MPI_SUM when they were saved */
    bool recommended;  /* it is the one that `design` chose */
    uint64_t order;    /* of saved traces: the algorithm's place in the analysis */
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

/* The same, but a family's name alone, such as "pairwise", stands for its tree with this many
 * leaves. */
rt_status rt_read_forests_with_leaves(const char *argument, size_t leaves, rt_forest_list *list);

/* Reads an argument that must give one tree. Of a vector's trees it takes element 0's, and of
 * designs the recommended one. The caller frees the tree. */
rt_status rt_read_tree(const char *argument, rt_tree **tree);

#endif
