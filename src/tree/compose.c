/* Puts one tree at each leaf of another. */
#include "tree/tree.h"

/* Copies the additions of `part`, with its leaf i standing for node first_leaf + i·leaf_step. */
static void graft(rt_builder *builder, const rt_tree *part, uint32_t first_leaf,
                  uint32_t leaf_step) {
    uint32_t shift = builder->leaves + builder->used - part->leaves;
    for (size_t j = 0; j + 1 < part->leaves; j++) {
        uint32_t left = part->additions[j].left;
        uint32_t right = part->additions[j].right;
        rt_builder_add(builder, left < part->leaves ? first_leaf + left * leaf_step : left + shift,
                       right < part->leaves ? first_leaf + right * leaf_step : right + shift);
    }
}

rt_status rt_tree_compose(const rt_tree *outer, const rt_tree *local, rt_tree **tree) {
    if (local->leaves == 1)
        return rt_tree_copy(outer, tree);
    RT_SCOPED_BUILDER builder = {0};
    RT_TRY(rt_builder_start(&builder, (uint64_t)outer->leaves * local->leaves));
    for (uint32_t rank = 0; rank < outer->leaves; rank++)
        graft(&builder, local, rank * local->leaves, 1);
    /* A copy's root is its last addition, so the roots are evenly spaced nodes. */
    uint32_t additions_per_copy = local->leaves - 1;
    graft(&builder, outer, builder.leaves + additions_per_copy - 1, additions_per_copy);
    return rt_builder_finish(&builder, tree);
}
