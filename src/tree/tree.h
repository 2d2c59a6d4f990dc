/* The tree's representation, and what the rest of the library needs to build and walk one. */
#ifndef RT_TREE_TREE_H
#define RT_TREE_TREE_H

#include <roundtree/tree.h>

#include "base/memory.h"

struct rt_tree {
    uint32_t leaves;
    rt_tree_stats stats;
    rt_addition additions[];
};

RT_DEFINE_RELEASE(rt_tree, rt_tree_free)

static inline size_t rt_tree_nodes(const rt_tree *tree) {
    return 2 * (size_t)tree->leaves - 1;
}

static inline uint32_t rt_tree_root(const rt_tree *tree) {
    return 2 * tree->leaves - 2;
}

rt_status rt_tree_copy(const rt_tree *tree, rt_tree **copy);

/* The leaves under a node. */
typedef struct rt_span {
    uint32_t size, lowest, highest;
    uint32_t start; /* they are `size` neighbours in the left-to-right order, from this position */
} rt_span;

/* One span for each of the tree's nodes. Release them with free(). */
rt_status rt_tree_spans(const rt_tree *tree, rt_span **spans);

/* Collects the additions of a tree whose leaf count is known. */
typedef struct rt_builder {
    uint32_t leaves, used;
    rt_addition *additions;
} rt_builder;

#define RT_SCOPED_BUILDER __attribute__((cleanup(rt_builder_clear))) rt_builder

rt_status rt_builder_start(rt_builder *builder, uint64_t leaves);
rt_status rt_builder_finish(const rt_builder *builder, rt_tree **tree);
void rt_builder_clear(rt_builder *builder);

/* Returns the new node. At most `leaves - 1` calls. */
static inline uint32_t rt_builder_add(rt_builder *builder, uint32_t left, uint32_t right) {
    builder->additions[builder->used] = (rt_addition){left, right};
    return builder->leaves + builder->used++;
}

#endif
