/* The trees of one reduction. A reduction sums a vector element by element, and need not add all
 * the elements in the same order. A ring of three ranks, say, starts each chunk at another rank:
 *
 *     element    0  1         2  3         4  5
 *     tree       ((0,1),2)    (0,(1,2))    ((0,2),1)
 *
 * A forest says which tree adds which elements. All the elements that share a tree are one kind,
 * and neighbours of one kind are a run. Above, three runs are of three kinds. If the pattern were
 * repeated in a longer vector, there would be more runs but no more kinds.
 *
 * A forest is made in two steps, because telling elements apart is cheaper than finding their
 * trees. First each element gets a label, a number that is the same for elements with the same
 * tree. That gives the runs and kinds. Then a tree is recovered for each kind, or for only some of
 * many. */
#ifndef RT_TREE_FOREST_H
#define RT_TREE_FOREST_H

#include "tree/tree.h"

/* Neighbouring elements that share a tree. */
typedef struct rt_run {
    uint32_t first, last; /* both are in the run */
    uint32_t kind;        /* an index into the forest's `kinds` */
} rt_run;

/* All the elements that share a tree, wherever they stand. */
typedef struct rt_kind {
    uint64_t label;    /* such as their result's token in a trace, or a digest of their sums */
    uint32_t elements; /* how many there are */
    uint32_t example;  /* the first of them */
    rt_tree *tree;     /* owned; NULL until it is recovered, and if rt_forest_keeps says no */
} rt_kind;

typedef struct rt_forest {
    size_t elements; /* the vector's length */
    rt_run *runs;    /* in order, covering every element */
    size_t run_count, run_capacity;
    rt_kind *kinds; /* in order of their first element */
    size_t kind_count, kind_capacity;
    struct rt_map *kind_of_label;
} rt_forest;

void rt_forest_free(rt_forest *forest);
RT_DEFINE_RELEASE(rt_forest, rt_forest_free)

rt_status rt_forest_new(rt_forest **forest);

/* Extends the vector by this many elements, which all have one label. */
rt_status rt_forest_append(rt_forest *forest, uint64_t label, size_t elements);

/* Groups elements by their labels. No kind has a tree yet. */
rt_status rt_forest_from_labels(const uint64_t *labels, size_t elements, rt_forest **forest);

/* Makes the forest of a vector of one element, which a copy of `tree` adds. */
rt_status rt_forest_of_tree(const rt_tree *tree, rt_forest **forest);

/* Makes the forest of the `count` listed elements of `vector`, in the list's order, with copies of
 * their trees. An element past the vector's end gets no tree. */
rt_status rt_forest_select(const rt_forest *vector, const uint64_t *elements, size_t count,
                           rt_forest **forest);

/* Copies the forest for a shorter or longer vector. Elements that are added get no tree. */
rt_status rt_forest_resize(const rt_forest *vector, size_t elements, rt_forest **forest);

/* Whether to recover this kind's tree, if there is room for at most `limit` trees. The kinds that
 * are kept are spread evenly over all, and element 0's is among them. */
bool rt_forest_keeps(const rt_forest *forest, size_t kind, size_t limit);

/* The number of kinds whose tree is known. */
size_t rt_forest_tree_count(const rt_forest *forest);

/* This kind's share of all the elements whose tree is known. */
double rt_forest_weight(const rt_forest *forest, size_t kind);

/* The run that holds an element, which must be in the vector. */
const rt_run *rt_forest_run_at(const rt_forest *forest, size_t element);

/* Whether the same elements have the same trees, as far as both forests know them. */
bool rt_forest_equal(const rt_forest *a, const rt_forest *b);

#endif
