/* The depths of nodes, and the ancestor kernel (the paper's K) as a dense matrix. Its entry (i, j)
 * is the number of additions that are above both leaf i and leaf j. */
#include <roundtree/theory.h>

#include "tree/ancestors.h"

rt_status rt_tree_depths(const rt_tree *tree, uint32_t **depths) {
    RT_TRY(RT_NEW(*depths, rt_tree_nodes(tree)));
    for (size_t j = tree->leaves - 1; j-- > 0;)
        (*depths)[tree->additions[j].left] = (*depths)[tree->additions[j].right] =
            (*depths)[tree->leaves + j] + 1;
    return RT_OK;
}

/* Two leaves on opposite sides of an addition share that addition and all those above it. Each pair
 * of leaves is on opposite sides of exactly one addition, so each entry is written once. */
rt_status rt_tree_kernel(const rt_tree *tree, uint32_t *kernel) {
    size_t k = tree->leaves;
    RT_REQUIRE(k <= RT_MAX_KERNEL_LEAVES, "a dense kernel has at most %zu leaves, not %zu",
               RT_MAX_KERNEL_LEAVES, k);
    RT_OWNED rt_span *spans = NULL;
    RT_OWNED uint32_t *depths = NULL;
    RT_OWNED uint32_t *order = NULL;
    RT_TRY(rt_tree_spans(tree, &spans));
    RT_TRY(rt_tree_depths(tree, &depths));
    RT_TRY(RT_NEW(order, k));
    for (uint32_t leaf = 0; leaf < k; leaf++) {
        order[spans[leaf].start] = leaf;
        kernel[leaf * k + leaf] = depths[leaf];
    }
    for (size_t j = 0; j + 1 < k; j++) {
        rt_span left = spans[tree->additions[j].left];
        rt_span right = spans[tree->additions[j].right];
        for (size_t a = left.start; a < left.start + left.leaves; a++)
            for (size_t b = right.start; b < right.start + right.leaves; b++)
                kernel[order[a] * k + order[b]] = kernel[order[b] * k + order[a]] =
                    depths[k + j] + 1;
    }
    return RT_OK;
}
