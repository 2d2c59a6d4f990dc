#include "model/best_tree.h"

#include "model/cost.h"
#include "model/moments.h"
#include "tree/families.h"

/* The greedy search takes k³ steps, after k² for each recorded row. */
#define MOST_GREEDY_STEPS 2e8

/* A set of leaves, indexed by its bit mask. */
typedef struct subset {
    long double square; /* E[(Σ_{i∈S} p_i)²] */
    long double cost;   /* of its best tree */
    uint32_t part;      /* that tree's operand that holds the lowest leaf */
    uint32_t node;
    bool used;
} subset;

/* cost(S) = E[q_S²] + min over the splits S = A ∪ B of cost(A) + cost(B): 3^k steps. */
static void solve_subsets(const long double *m, size_t k, subset *sets) {
    for (uint32_t set = 1; set < 1U << k; set++) {
        uint32_t lowest = (uint32_t)__builtin_ctz(set);
        uint32_t rest = set & (set - 1);
        subset *s = &sets[set];
        *s = (subset){.square = sets[rest].square + m[lowest * k + lowest], .node = lowest};
        for (size_t i = 0; i < k; i++)
            s->square += rest >> i & 1 ? 2 * m[lowest * k + i] : 0;
        for (uint32_t other = rest; other; other = (other - 1) & rest) {
            long double cost = s->square + sets[set ^ other].cost + sets[other].cost;
            if (!s->part || cost < s->cost) {
                s->cost = cost;
                s->part = set ^ other;
            }
        }
    }
}

static rt_status exhaustive_tree(const long double *m, size_t k, rt_tree **tree) {
    uint32_t all = (1U << k) - 1;
    RT_SCOPED_BUILDER builder = {0};
    RT_OWNED subset *sets = NULL;
    RT_TRY(rt_builder_start(&builder, k));
    RT_TRY(RT_NEW(sets, (size_t)all + 1));
    solve_subsets(m, k, sets);
    sets[all].used = true;
    for (uint32_t set = all; set > 0; set--)
        if (sets[set].used && sets[set].part)
            sets[sets[set].part].used = sets[set ^ sets[set].part].used = true;
    for (uint32_t set = 1; set <= all; set++)
        if (sets[set].used && sets[set].part)
            sets[set].node = rt_builder_add(&builder, sets[sets[set].part].node,
                                            sets[set ^ sets[set].part].node);
    return rt_builder_finish(&builder, tree);
}

/* Always adds the two partial sums whose sum has the least second moment. It overwrites M. */
static rt_status greedy_tree(long double *m, size_t k, rt_tree **tree) {
    RT_SCOPED_BUILDER builder = {0};
    RT_OWNED uint32_t *nodes = NULL;
    RT_TRY(rt_builder_start(&builder, k));
    RT_TRY(RT_NEW(nodes, k));
    for (uint32_t i = 0; i < k; i++)
        nodes[i] = i;
    for (size_t last = k - 1; last > 0; last--) {
        size_t a = 0;
        size_t b = 1;
        long double least = INFINITY;
        for (size_t j = 1; j <= last; j++)
            for (size_t i = 0; i < j; i++) {
                long double square = m[i * k + i] + m[j * k + j] + 2 * m[j * k + i];
                if (square < least) {
                    least = square;
                    a = i;
                    b = j;
                }
            }
        /* The sum takes a's row and column, and the last ones move into b's. */
        nodes[a] = rt_builder_add(&builder, nodes[a], nodes[b]);
        nodes[b] = nodes[last];
        for (size_t i = 0; i <= last; i++) {
            m[a * k + i] += m[b * k + i];
            m[b * k + i] = m[last * k + i];
        }
        for (size_t i = 0; i <= last; i++) {
            m[i * k + a] += m[i * k + b];
            m[i * k + b] = m[i * k + last];
        }
    }
    return rt_builder_finish(&builder, tree);
}

rt_status rt_leaf_weights(const rt_inputs *inputs, size_t leaves, double **weights) {
    RT_TRY(rt_inputs_require_leaves(inputs, leaves));
    RT_TRY(RT_NEW(*weights, leaves));
    long double largest = LDBL_MIN;
    for (size_t leaf = 0; leaf < leaves; leaf++)
        largest = fmaxl(largest, rt_second_moment(inputs, leaf, leaf));
    for (size_t leaf = 0; leaf < leaves; leaf++)
        (*weights)[leaf] = (double)(rt_second_moment(inputs, leaf, leaf) / largest);
    return RT_OK;
}

rt_status rt_comparable_cost(const rt_tree *tree, const rt_inputs *inputs, rt_format format,
                             rt_cost *cost) {
    rt_inputs every_row = *inputs;
    every_row.counts_overflow = true;
    return rt_expected_cost(tree, NULL, &every_row, format, cost);
}

/* Leaves the cheaper tree in *best and the other in *rival. */
static rt_status keep_cheaper(const rt_inputs *inputs, rt_format format, rt_tree **best,
                              rt_tree **rival) {
    rt_cost of_best;
    rt_cost of_rival;
    RT_TRY(rt_comparable_cost(*best, inputs, format, &of_best));
    RT_TRY(rt_comparable_cost(*rival, inputs, format, &of_rival));
    if (of_rival.outer < of_best.outer) {
        rt_tree *loser = *best;
        *best = *rival;
        *rival = loser;
    }
    return RT_OK;
}

rt_status rt_search_for_cheaper(const rt_inputs *inputs, rt_format format, rt_tree **tree) {
    RT_OWNED long double *m = NULL;
    RT_OWNED_BY(rt_tree) *searched = NULL;
    size_t leaves = (*tree)->leaves;
    double k = (double)leaves;
    if (leaves > RT_EXHAUSTIVE_LEAVES &&
        k * k * (k + (double)rt_inputs_rows(inputs)) > MOST_GREEDY_STEPS)
        return RT_OK;
    RT_TRY(rt_dense_moments(inputs, leaves, &m));
    RT_TRY(leaves <= RT_EXHAUSTIVE_LEAVES ? exhaustive_tree(m, leaves, &searched)
                                          : greedy_tree(m, leaves, &searched));
    return keep_cheaper(inputs, format, tree, &searched);
}

rt_status rt_best_tree(const rt_inputs *inputs, size_t leaves, rt_format format, rt_tree **tree) {
    RT_OWNED double *weights = NULL;
    RT_OWNED_BY(rt_tree) *best = NULL;
    RT_OWNED_BY(rt_tree) *huffman = NULL;
    RT_TRY(rt_tree_pairwise(leaves, &best));
    RT_TRY(rt_leaf_weights(inputs, leaves, &weights));
    RT_TRY(rt_tree_huffman(leaves, weights, &huffman));
    RT_TRY(keep_cheaper(inputs, format, &best, &huffman));
    RT_TRY(rt_search_for_cheaper(inputs, format, &best));
    *tree = RT_TAKE(best);
    return RT_OK;
}
