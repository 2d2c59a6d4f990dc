/* The trees of one reduction: which tree adds which elements of the vector. */
#ifndef RT_TREE_FOREST_H
#define RT_TREE_FOREST_H

#include "tree/tree.h"

/* Neighbouring elements that share a tree. */
typedef struct rt_run {
    uint32_t first, last;
    uint32_t kind;
} rt_run;

/* Elements whose trees are the same. */
typedef struct rt_kind {
    uint64_t label;    /* what told them from the others: a token or a fingerprint */
    uint32_t elements; /* how many there are */
    uint32_t example;  /* the first of them */
    rt_tree *tree;     /* NULL until it is recovered, and for kinds that are not kept */
} rt_kind;

typedef struct rt_forest {
    size_t elements;
    rt_run *runs; /* in order, covering every element */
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

/* One element, added by a copy of `tree`. */
rt_status rt_forest_of_tree(const rt_tree *tree, rt_forest **forest);

/* The trees of some elements, in that order. An element past the vector's end has none. */
rt_status rt_forest_select(const rt_forest *vector, const uint64_t *elements, size_t count,
                           rt_forest **forest);

/* For a vector of another length, in which the elements that both have keep their trees. */
rt_status rt_forest_resize(const rt_forest *vector, size_t elements, rt_forest **forest);

/* Whether to recover this kind's tree when at most `limit` are kept. They are spread evenly, and
 * element 0's is among them. */
bool rt_forest_keeps(const rt_forest *forest, size_t kind, size_t limit);

size_t rt_forest_tree_count(const rt_forest *forest);

/* The share of the elements with a known tree that this kind holds. */
double rt_forest_weight(const rt_forest *forest, size_t kind);

const rt_run *rt_forest_run_at(const rt_forest *forest, size_t element);

/* Whether the same elements have the same trees, as far as both forests know them. */
bool rt_forest_equal(const rt_forest *a, const rt_forest *b);

#endif
