/* The common-ancestor kernel, as a dense matrix. */
#include <roundtree/theory.h>

#include "tree/ancestors.h"

rt_status rt_tree_depths(const rt_tree *tree, uint32_t **depths) {
    RT_TRY(RT_NEW(*depths, rt_tree_nodes(tree)));
    for (size_t j = tree->leaves - 1; j-- > 0;)
        (*depths)[tree->additions[j].left] = (*depths)[tree->additions[j].right] =
            (*depths)[tree->leaves + j] + 1;
    return RT_OK;
}

/* Leaves on the two sides of an addition share it and all that are above it. */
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
        for (size_t a = left.start; a < left.start + left.size; a++)
            for (size_t b = right.start; b < right.start + right.size; b++)
                kernel[order[a] * k + order[b]] = kernel[order[b] * k + order[a]] =
                    depths[k + j] + 1;
    }
    return RT_OK;
}
