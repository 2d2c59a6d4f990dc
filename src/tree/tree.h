/* How a tree is stored, and what the rest of the library needs to build and walk one.
 *
 * A tree is one flat array of additions, with no pointers. Nodes are numbered: first the leaves,
 * and then the additions in the order of the array. Here is ((0,2),(1,3)):
 *
 *           6             additions[0] = {0, 2}   makes node 4
 *         /   \           additions[1] = {1, 3}   makes node 5
 *        4     5          additions[2] = {4, 5}   makes node 6, the root
 *       / \   / \         nodes 0 to 3 are the leaves
 *      0   2 1   3
 *
 * Two rules leave only one array for each tree. The left operand is the one that holds the lowest
 * leaf, and the additions stand in postorder: those of the left operand, those of the right, and
 * then their parent. That has two uses:
 *
 * - Two trees are equal exactly if their arrays have the same bytes.
 * - A walk is a loop. Going forwards through the array meets operands before their sum, and going
 *   backwards meets a sum before its operands.
 *
 * Code that makes a tree need not keep those rules: rt_tree_from_additions reorders what it
 * gets. */
#ifndef RT_TREE_TREE_H
#define RT_TREE_TREE_H

#include <roundtree/tree.h>

#include "base/memory.h"

struct rt_tree {
    uint32_t leaves;
    rt_tree_stats stats;
    rt_addition additions[]; /* `leaves - 1` of them */
};

RT_DEFINE_RELEASE(rt_tree, rt_tree_free)

static inline size_t rt_tree_nodes(const rt_tree *tree) {
    return 2 * (size_t)tree->leaves - 1;
}

static inline uint32_t rt_tree_root(const rt_tree *tree) {
    return 2 * tree->leaves - 2;
}

rt_status rt_tree_copy(const rt_tree *tree, rt_tree **copy);

/* The leaves under a node. Node 5 above has {.leaves = 2, .lowest = 1, .highest = 3, .start = 2}.
 */
typedef struct rt_span {
    uint32_t leaves;          /* how many there are */
    uint32_t lowest, highest; /* of their numbers */
    uint32_t start; /* where the first of them stands, if all the leaves are listed left to right */
} rt_span;

/* One span for each of the tree's nodes. Release them with free(). */
rt_status rt_tree_spans(const rt_tree *tree, rt_span **spans);

/* Collects the additions of a tree whose leaf count is known. This makes ((0,1),2):
 *
 *     RT_SCOPED_BUILDER builder = {0};
 *     RT_TRY(rt_builder_start(&builder, 3));
 *     uint32_t pair = rt_builder_add(&builder, 0, 1);
 *     rt_builder_add(&builder, pair, 2);
 *     return rt_builder_finish(&builder, tree);
 */
typedef struct rt_builder {
    uint32_t leaves;
    uint32_t used; /* the additions so far */
    rt_addition *additions;
} rt_builder;

#define RT_SCOPED_BUILDER __attribute__((cleanup(rt_builder_clear))) rt_builder

rt_status rt_builder_start(rt_builder *builder, uint64_t leaves);
rt_status rt_builder_finish(const rt_builder *builder, rt_tree **tree);
void rt_builder_clear(rt_builder *builder);

/* Adds two nodes, and returns the node of their sum. There is room for `leaves - 1` calls. */
static inline uint32_t rt_builder_add(rt_builder *builder, uint32_t left, uint32_t right) {
    builder->additions[builder->used] = (rt_addition){left, right};
    return builder->leaves + builder->used++;
}

#endif
