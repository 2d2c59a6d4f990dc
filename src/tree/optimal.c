/* The trees with the least error for independent leaves that average zero.
 *
 * A leaf's variance is part of every partial sum above it. So a tree costs Σ_i w_i·d_i, where w_i
 * is leaf i's variance, here called its weight, and d_i is its depth. That is also the length of a
 * prefix code, so the methods for codes apply: Huffman's, and package-merge if the height is
 * limited. */
#include <roundtree/theory.h>

#include "tree/tree.h"

typedef struct weighted {
    long double weight;
    uint32_t node;
} weighted;

static int by_weight(const void *a, const void *b) {
    const weighted *x = a;
    const weighted *y = b;
    if (x->weight != y->weight)
        return x->weight > y->weight ? 1 : -1;
    return RT_COMPARE(x->node, y->node);
}

/* Lists the leaves from the lightest, in a new array of `room` items. */
static rt_status sort_leaves(size_t leaves, const double *weights, size_t room, weighted **sorted) {
    RT_TRY(RT_NEW(*sorted, room));
    for (uint32_t leaf = 0; leaf < leaves; leaf++)
        (*sorted)[leaf] = (weighted){weights[leaf], leaf};
    qsort(*sorted, leaves, sizeof **sorted, by_weight);
    return RT_OK;
}

/* Huffman's method adds the two lightest nodes, again and again, until one is left.
 *
 * That needs no heap, since each sum is at least as heavy as the one before. `queue` holds the
 * sorted leaves and then the sums as they are made, so the lightest node is at the front of one of
 * those two parts. A tie goes to the leaf, which gives the lowest of the optimal trees. */
rt_status rt_tree_huffman(size_t leaves, const double *weights, rt_tree **tree) {
    RT_SCOPED_BUILDER builder = {0};
    RT_OWNED weighted *queue = NULL;
    RT_TRY(rt_builder_start(&builder, leaves));
    RT_TRY(sort_leaves(leaves, weights, 2 * leaves, &queue));
    size_t next_leaf = 0;
    size_t next_sum = leaves;
    for (size_t end = leaves; end + 1 < 2 * leaves; end++) {
        weighted pair[2];
        for (size_t i = 0; i < 2; i++) {
            bool leaf = next_leaf < leaves &&
                        (next_sum == end || queue[next_leaf].weight <= queue[next_sum].weight);
            pair[i] = queue[leaf ? next_leaf++ : next_sum++];
        }
        queue[end] = (weighted){pair[0].weight + pair[1].weight,
                                rt_builder_add(&builder, pair[0].node, pair[1].node)};
    }
    return rt_builder_finish(&builder, tree);
}

/* Builds a tree in which the deeper_than[d] lightest leaves are deeper than d. It works from the
 * bottom up: the nodes at one depth are the sums from the depth below and the leaves that belong
 * there, and they are added in pairs. */
static rt_status tree_of_levels(const weighted *sorted, size_t leaves, const size_t *deeper_than,
                                size_t height, rt_tree **tree) {
    RT_SCOPED_BUILDER builder = {0};
    RT_OWNED uint32_t *level = NULL;
    RT_TRY(rt_builder_start(&builder, leaves));
    RT_TRY(RT_NEW(level, leaves));
    size_t count = 0;
    for (size_t depth = height, placed = 0; depth > 0; depth--) {
        while (placed < deeper_than[depth - 1])
            level[count++] = sorted[placed++].node;
        count /= 2;
        for (size_t i = 0; i < count; i++)
            level[i] = rt_builder_add(&builder, level[2 * i], level[2 * i + 1]);
    }
    return rt_builder_finish(&builder, tree);
}

/* Makes one level's list, `merged`, from the leaves and from `packages` pairs of the list `below`.
 * It notes in `is_leaf` which of the two each item is, and returns the number of items. */
static size_t merge_level(const weighted *sorted, size_t leaves, const long double *below,
                          size_t packages, long double *merged, bool *is_leaf) {
    size_t count = 0;
    for (size_t leaf = 0, package = 0; leaf < leaves || package < packages; count++) {
        long double pair = package < packages ? below[2 * package] + below[2 * package + 1] : 0;
        is_leaf[count] = package == packages || (leaf < leaves && sorted[leaf].weight <= pair);
        merged[count] = is_leaf[count] ? sorted[leaf++].weight : pair;
        package += !is_leaf[count];
    }
    return count;
}

/* Larmore and Hirschberg's package-merge, for when Huffman's tree is too high. There is a list of
 * items, lightest first, for each depth that a leaf may have.
 *
 * 1. The deepest list is just the leaves.
 * 2. Going up, each list's items are paired off into packages, which weigh as much as their pair.
 *    The next list is those packages merged with all the leaves.
 * 3. The first 2k - 2 items of the top list are chosen, for k leaves. Going down, each chosen
 *    package chooses the two items that it was made of. Those are always the first items of their
 *    list.
 * 4. A leaf's depth is the number of lists in which it was chosen.
 *
 * For the weights 1, 1, 2, 4 and 8 and a height of 3, with packages in brackets:
 *
 *                chosen                           not chosen
 *     depth 1    1  1  2  (2)  4  (4)  8  (10)
 *     depth 2    1  1  2  (2)  4  (6)             8
 *     depth 3    1  1  2  4                       8
 *
 * So the leaf of weight 8 has depth 1, and the others depth 3. Step 3 only needs to know which
 * items are leaves, so the weights are kept for just two lists at a time. */
rt_status rt_tree_package_merge(size_t leaves, const double *weights, size_t max_height,
                                rt_tree **tree) {
    RT_TRY(rt_tree_huffman(leaves, weights, tree));
    if ((*tree)->stats.height <= max_height)
        return RT_OK;
    rt_tree_free(RT_TAKE(*tree));
    size_t least_height = 64 - (size_t)__builtin_clzll(leaves - 1);
    RT_REQUIRE(max_height >= least_height, "%zu leaves need a height of %zu, not %zu", leaves,
               least_height, max_height);
    RT_REQUIRE(max_height * leaves <= (size_t)1 << 30,
               "the leaves times the height are past the limit of 2^30");
    size_t room = 2 * leaves;
    RT_OWNED weighted *sorted = NULL;
    RT_OWNED long double *lists = NULL;
    RT_OWNED bool *is_leaf = NULL;
    RT_OWNED size_t *deeper_than = NULL;
    RT_TRY(sort_leaves(leaves, weights, leaves, &sorted));
    RT_TRY(RT_NEW(lists, 2 * room));
    RT_TRY(RT_NEW(is_leaf, max_height * room));
    RT_TRY(RT_NEW(deeper_than, max_height));
    for (size_t level = max_height, items = 0; level-- > 0;) {
        const long double *below = lists + (level + 1) % 2 * room;
        long double *merged = lists + level % 2 * room;
        items = merge_level(sorted, leaves, below, items / 2, merged, is_leaf + level * room);
    }
    for (size_t level = 0, chosen = 2 * leaves - 2; level < max_height; level++) {
        for (size_t i = 0; i < chosen; i++)
            deeper_than[level] += is_leaf[level * room + i];
        chosen = 2 * (chosen - deeper_than[level]);
    }
    return tree_of_levels(sorted, leaves, deeper_than, max_height, tree);
}
