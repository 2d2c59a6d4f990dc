#include "tree/optimal.h"

typedef struct weighted {
    long double weight;
    uint32_t node;
} weighted;

static int by_weight(const void *a, const void *b) {
    const weighted *x = a;
    const weighted *y = b;
    if (x->weight != y->weight)
        return x->weight > y->weight ? 1 : -1;
    return (x->node > y->node) - (x->node < y->node);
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
