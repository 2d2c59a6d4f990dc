/* Trees that are best for independent, centred leaves, whose cost is Σ_i τ_i²·d_i. */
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

static rt_status sort_leaves(size_t leaves, const double *weights, size_t room, weighted **sorted) {
    RT_TRY(RT_NEW(*sorted, room));
    for (uint32_t leaf = 0; leaf < leaves; leaf++)
        (*sorted)[leaf] = (weighted){weights[leaf], leaf};
    qsort(*sorted, leaves, sizeof **sorted, by_weight);
    return RT_OK;
}

/* Sums come out in ascending order, so two queues stand in for a heap. Ties go to leaves, which
 * gives the lowest of the optimal trees. */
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

/* The leaves, from the lightest, go as deep as `deeper_than` says: that many lie below each level.
 */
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

/* Merges the leaves with the pairs of the level below, lightest first. Returns how many items. */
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

/* Larmore and Hirschberg's method. The 2k − 2 lightest items of the top level are chosen; a chosen
 * package chooses its pair below, and a leaf is as deep as the number of levels that choose it. */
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
