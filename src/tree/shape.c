#include "tree/shape.h"

static unsigned floor_log2(uint64_t n) {
    return 63U - (unsigned)__builtin_clzll(n);
}

/* Λ1_min = k⌊log2 k⌋ + 2(k − 2^⌊log2 k⌋) */
uint64_t rt_least_lambda1(uint64_t leaves) {
    return leaves * floor_log2(leaves) + 2 * (leaves - (UINT64_C(1) << floor_log2(leaves)));
}

/* Λ1_max = k(k + 1)/2 − 1 */
uint64_t rt_greatest_lambda1(uint64_t leaves) {
    return leaves * (leaves + 1) / 2 - 1;
}

/* In a binomial tree, the larger operand of every addition holds a power of two of leaves. */
static bool is_binomial(const rt_tree *tree, const rt_span *spans) {
    for (size_t j = 0; j + 1 < tree->leaves; j++) {
        uint32_t larger =
            RT_MAX(spans[tree->additions[j].left].leaves, spans[tree->additions[j].right].leaves);
        if (larger & (larger - 1))
            return false;
    }
    return true;
}

/* Whether, for some length of block, the leaves fall into blocks of neighbours that are each a
 * subtree. The last block may be short. */
static rt_status has_blocks(const rt_tree *tree, const rt_span *spans, bool *found) {
    uint32_t leaves = tree->leaves;
    RT_OWNED struct {
        uint32_t aligned; /* subtrees that are a whole block of this size */
        bool last;        /* whether the last leaves, this many, are a subtree */
    } *by_size = NULL;
    RT_TRY(RT_NEW(by_size, leaves + 1));
    for (size_t node = 0; node < rt_tree_nodes(tree); node++) {
        rt_span span = spans[node];
        if (span.highest - span.lowest + 1 == span.leaves) {
            by_size[span.leaves].aligned += span.lowest % span.leaves == 0;
            by_size[span.leaves].last |= span.highest == leaves - 1;
        }
    }
    *found = false;
    for (uint32_t block = 2; block + 1 < leaves && !*found; block++)
        *found = by_size[block].aligned == leaves / block &&
                 (leaves % block == 0 || by_size[leaves % block].last);
    return RT_OK;
}

rt_status rt_tree_shape(const rt_tree *tree, const char **shape) {
    if (tree->leaves == 1) {
        *shape = "single";
    } else if (tree->stats.lambda1 == rt_least_lambda1(tree->leaves)) {
        *shape = "balanced";
    } else if (tree->stats.height == tree->leaves - 1) {
        *shape = "chain";
    } else {
        RT_OWNED rt_span *spans = NULL;
        bool blocks;
        RT_TRY(rt_tree_spans(tree, &spans));
        RT_TRY(has_blocks(tree, spans, &blocks));
        if (is_binomial(tree, spans))
            *shape = "binomial";
        else
            *shape = blocks ? "two-level" : "irregular";
    }
    return RT_OK;
}
