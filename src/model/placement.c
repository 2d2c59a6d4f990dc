/* Which rank should sit at which leaf of a given tree. */
#include <roundtree/theory.h>

#include "model/best_tree.h"
#include "model/moments.h"
#include "tree/ancestors.h"

enum { EXHAUSTIVE_LEAVES = 8, MOST_SEARCHED_LEAVES = 256 };

typedef struct ranked {
    double key;
    uint32_t leaf;
} ranked;

static int by_key(const void *a, const void *b) {
    const ranked *x = a;
    const ranked *y = b;
    if (x->key != y->key)
        return x->key > y->key ? 1 : -1;
    return RT_COMPARE(x->leaf, y->leaf);
}

/* The largest terms go highest, which minimises Σ_i E[p_i²]·d_i (the rearrangement inequality). */
static rt_status place_by_depth(const rt_tree *shape, const rt_inputs *inputs,
                                uint32_t *placement) {
    size_t k = shape->leaves;
    RT_OWNED uint32_t *depths = NULL;
    RT_OWNED double *weights = NULL;
    RT_OWNED ranked *seats = NULL;
    RT_TRY(rt_tree_depths(shape, &depths));
    RT_TRY(rt_leaf_weights(inputs, k, &weights));
    RT_TRY(RT_NEW(seats, 2 * k));
    ranked *terms = seats + k;
    for (uint32_t leaf = 0; leaf < k; leaf++) {
        seats[leaf] = (ranked){depths[leaf], leaf};
        terms[leaf] = (ranked){-weights[leaf], leaf};
    }
    qsort(seats, k, sizeof *seats, by_key);
    qsort(terms, k, sizeof *terms, by_key);
    for (size_t i = 0; i < k; i++)
        placement[seats[i].leaf] = terms[i].leaf;
    return RT_OK;
}

/* The quadratic assignment problem: minimise Σ_ij K_ij·M_(placement i)(placement j). */
typedef struct assignment {
    size_t k;
    const uint32_t *ancestor_kernel;
    const long double *m;
} assignment;

static long double cost_of(assignment a, const uint32_t *placement) {
    long double cost = 0;
    for (size_t i = 0; i < a.k; i++)
        for (size_t j = 0; j < a.k; j++)
            cost += a.ancestor_kernel[i * a.k + j] * a.m[placement[i] * a.k + placement[j]];
    return cost;
}

static void swap(uint32_t *placement, size_t i, size_t j) {
    uint32_t held = placement[i];
    placement[i] = placement[j];
    placement[j] = held;
}

static long double change_by_swapping(assignment a, const uint32_t *placement, size_t i, size_t j) {
    const long double *of_i = a.m + placement[i] * a.k;
    const long double *of_j = a.m + placement[j] * a.k;
    long double change =
        ((long double)a.ancestor_kernel[i * a.k + i] - a.ancestor_kernel[j * a.k + j]) *
        (of_j[placement[j]] - of_i[placement[i]]);
    for (size_t n = 0; n < a.k; n++)
        if (n != i && n != j)
            change +=
                2 * ((long double)a.ancestor_kernel[i * a.k + n] - a.ancestor_kernel[j * a.k + n]) *
                (of_j[placement[n]] - of_i[placement[n]]);
    return change;
}

static void swap_while_it_pays(assignment a, uint32_t *placement) {
    enum { MOST_PASSES = 30 };
    long double negligible = 1e-12L * fabsl(cost_of(a, placement));
    for (size_t pass = 0, swaps = 1; swaps > 0 && pass < MOST_PASSES; pass++) {
        swaps = 0;
        for (size_t i = 0; i < a.k; i++)
            for (size_t j = 0; j < i; j++)
                if (change_by_swapping(a, placement, i, j) < -negligible) {
                    swap(placement, i, j);
                    swaps++;
                }
    }
}

/* Heap's method reaches every permutation by single swaps. */
static void try_all(assignment a, uint32_t *placement) {
    uint32_t tried[EXHAUSTIVE_LEAVES];
    size_t counters[EXHAUSTIVE_LEAVES] = {0};
    memcpy(tried, placement, a.k * sizeof *tried);
    long double least = cost_of(a, placement);
    for (size_t i = 1; i < a.k;) {
        if (counters[i] == i) {
            counters[i++] = 0;
            continue;
        }
        swap(tried, i % 2 ? counters[i] : 0, i);
        counters[i]++;
        i = 1;
        long double cost = cost_of(a, tried);
        if (cost < least * (1 - 1e-15L)) {
            least = cost;
            memcpy(placement, tried, a.k * sizeof *tried);
        }
    }
}

static rt_status search(const rt_tree *shape, const rt_inputs *inputs, uint32_t *placement) {
    size_t k = shape->leaves;
    RT_OWNED uint32_t *ancestor_kernel = NULL;
    RT_OWNED long double *m = NULL;
    RT_TRY(RT_NEW(ancestor_kernel, k * k));
    RT_TRY(rt_tree_kernel(shape, ancestor_kernel));
    RT_TRY(rt_dense_moments(inputs, k, &m));
    assignment problem = {k, ancestor_kernel, m};
    if (k <= EXHAUSTIVE_LEAVES)
        try_all(problem, placement);
    else
        swap_while_it_pays(problem, placement);
    return RT_OK;
}

rt_status rt_best_placement(const rt_tree *shape, const rt_inputs *inputs, uint32_t *placement,
                            rt_tree **tree) {
    RT_SCOPED_BUILDER builder = {0};
    RT_TRY(place_by_depth(shape, inputs, placement));
    if (shape->leaves <= MOST_SEARCHED_LEAVES)
        RT_TRY(search(shape, inputs, placement));
    RT_TRY(rt_builder_start(&builder, shape->leaves));
    for (size_t j = 0; j + 1 < shape->leaves; j++) {
        rt_addition a = shape->additions[j];
        rt_builder_add(&builder, a.left < shape->leaves ? placement[a.left] : a.left,
                       a.right < shape->leaves ? placement[a.right] : a.right);
    }
    return rt_builder_finish(&builder, tree);
}
