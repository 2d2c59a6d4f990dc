/* rt_tree_from_additions brings a tree into canonical form in three passes over the additions:
 *
 * 1. require_tree checks that they form a tree.
 * 2. measure_subtrees goes from the leaves up, and finds each addition's leaf count and lowest
 *    leaf.
 * 3. order_canonically goes from the root down, and puts each addition at its place in
 *    postorder. */
#include "tree/tree.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

/* What canonical ordering needs to know of an addition. */
typedef struct subtree {
    uint32_t leaves; /* how many are under it */
    uint32_t lowest; /* of those leaves */
    union {
        uint32_t height;   /* on the way up */
        uint32_t position; /* on the way down: its index in postorder */
    };
} subtree;

static subtree subtree_at(const subtree *subtrees, size_t leaves, uint32_t node) {
    return node < leaves ? (subtree){.leaves = 1, .lowest = node} : subtrees[node - leaves];
}

static rt_status require_leaves(uint64_t leaves) {
    RT_REQUIRE(leaves >= 1 && leaves <= RT_MAX_LEAVES, "a tree has 1 to %zu leaves, not %" PRIu64,
               RT_MAX_LEAVES, leaves);
    return RT_OK;
}

static size_t tree_bytes(size_t leaves) {
    return sizeof(rt_tree) + (leaves - 1) * sizeof(rt_addition);
}

/* k-1 additions that each use two fresh, earlier nodes leave exactly one node unused: the root. */
static rt_status require_tree(size_t leaves, const rt_addition *additions) {
    RT_OWNED bool *used = NULL;
    RT_TRY(RT_NEW(used, 2 * leaves));
    for (size_t j = 0; j + 1 < leaves; j++) {
        const uint32_t operands[] = {additions[j].left, additions[j].right};
        for (size_t side = 0; side < 2; side++) {
            uint32_t node = operands[side];
            RT_REQUIRE(node < leaves + j, "addition %zu uses node %u before it exists", j, node);
            RT_REQUIRE(!used[node], "%s %u appears twice", node < leaves ? "leaf" : "node", node);
            used[node] = true;
        }
    }
    return RT_OK;
}

static rt_tree_stats measure_subtrees(size_t leaves, const rt_addition *additions,
                                      subtree *subtrees) {
    rt_tree_stats stats = {0};
    for (size_t j = 0; j + 1 < leaves; j++) {
        subtree left = subtree_at(subtrees, leaves, additions[j].left);
        subtree right = subtree_at(subtrees, leaves, additions[j].right);
        uint32_t size = left.leaves + right.leaves;
        stats.lambda1 += size;
        stats.lambda2 += (rt_uint128)size * size;
        stats.height = RT_MAX(left.height, right.height) + 1;
        subtrees[j] = (subtree){size, RT_MIN(left.lowest, right.lowest), {stats.height}};
    }
    return stats;
}

/* Records where an operand stands in postorder, and returns its new node number. */
static uint32_t place(subtree *subtrees, uint32_t leaves, uint32_t node, uint32_t position) {
    if (node < leaves)
        return node;
    subtrees[node - leaves].position = position;
    return leaves + position;
}

/* Suppose that an addition's position in postorder is p, and its right operand has n leaves. Then
 * that operand's n - 1 additions stand directly before p, so the operand itself is at p - 1, and
 * the left one is at p - n. The root is last, so all positions follow from it, with no stack. */
static void order_canonically(const rt_addition *additions, subtree *subtrees, rt_tree *tree) {
    uint32_t leaves = tree->leaves;
    place(subtrees, leaves, rt_tree_root(tree), leaves - 2);
    for (size_t j = leaves - 1; j-- > 0;) {
        rt_addition old = additions[j];
        if (subtree_at(subtrees, leaves, old.left).lowest != subtrees[j].lowest)
            old = (rt_addition){old.right, old.left};
        uint32_t position = subtrees[j].position;
        uint32_t right_size = subtree_at(subtrees, leaves, old.right).leaves;
        tree->additions[position] =
            (rt_addition){place(subtrees, leaves, old.left, position - right_size),
                          place(subtrees, leaves, old.right, position - 1)};
    }
}

rt_status rt_tree_from_additions(size_t leaves, const rt_addition *additions, rt_tree **tree) {
    RT_TRY(require_leaves(leaves));
    RT_TRY(require_tree(leaves, additions));
    RT_OWNED subtree *subtrees = NULL;
    RT_TRY(RT_NEW(subtrees, leaves - 1));
    *tree = rt_allocate(1, tree_bytes(leaves));
    if (!*tree)
        return RT_FAILURE;
    (*tree)->leaves = (uint32_t)leaves;
    (*tree)->stats = measure_subtrees(leaves, additions, subtrees);
    order_canonically(additions, subtrees, *tree);
    return RT_OK;
}

rt_status rt_tree_copy(const rt_tree *tree, rt_tree **copy) {
    *copy = rt_allocate(1, tree_bytes(tree->leaves));
    if (!*copy)
        return RT_FAILURE;
    memcpy(*copy, tree, tree_bytes(tree->leaves));
    return RT_OK;
}

void rt_tree_free(rt_tree *tree) {
    free(tree);
}

size_t rt_tree_leaves(const rt_tree *tree) {
    return tree->leaves;
}

const rt_addition *rt_tree_additions(const rt_tree *tree) {
    return tree->additions;
}

rt_tree_stats rt_tree_statistics(const rt_tree *tree) {
    return tree->stats;
}

double rt_tree_threshold(const rt_tree *tree) {
    return tree->leaves > 1 ? sqrt((double)tree->stats.lambda1 / (double)tree->stats.lambda2) : NAN;
}

bool rt_tree_equal(const rt_tree *a, const rt_tree *b) {
    return a->leaves == b->leaves &&
           memcmp(a->additions, b->additions, (a->leaves - 1) * sizeof(rt_addition)) == 0;
}

rt_status rt_tree_spans(const rt_tree *tree, rt_span **spans) {
    RT_TRY(RT_NEW(*spans, rt_tree_nodes(tree)));
    rt_span *span = *spans;
    uint32_t leaves = tree->leaves;
    for (uint32_t leaf = 0; leaf < leaves; leaf++)
        span[leaf] = (rt_span){1, leaf, leaf, 0};
    for (size_t j = 0; j + 1 < leaves; j++) {
        rt_span left = span[tree->additions[j].left];
        rt_span right = span[tree->additions[j].right];
        span[leaves + j] = (rt_span){left.leaves + right.leaves, left.lowest,
                                     RT_MAX(left.highest, right.highest), 0};
    }
    for (size_t j = leaves - 1; j-- > 0;) {
        rt_addition addition = tree->additions[j];
        span[addition.left].start = span[leaves + j].start;
        span[addition.right].start = span[leaves + j].start + span[addition.left].leaves;
    }
    return RT_OK;
}

rt_status rt_builder_start(rt_builder *builder, uint64_t leaves) {
    RT_TRY(require_leaves(leaves));
    *builder = (rt_builder){.leaves = (uint32_t)leaves};
    return RT_NEW(builder->additions, leaves - 1);
}

rt_status rt_builder_finish(const rt_builder *builder, rt_tree **tree) {
    return rt_tree_from_additions(builder->leaves, builder->additions, tree);
}

void rt_builder_clear(rt_builder *builder) {
    rt_release(&builder->additions);
}
