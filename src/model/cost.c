/* How E[q_v²] is found depends on the inputs:
 *
 * - Independent leaves with one law need only the tree's Λ1 and Λ2 (iid_cost).
 * - Recorded rows are added along the tree in long double, and the squares are averaged
 *   (recorded_costs).
 * - For any other law, each partial sum's mean and variance are passed up the tree
 *   (modelled_costs). Means add. Variances add too, plus twice the covariance of the two
 *   operands.
 *
 * That covariance is 0 for independent leaves. With a covariance matrix it is the sum of a block
 * of entries. Under AR(1), where leaves i and j have the covariance ρ^|i − j|, there is a faster
 * way (ar1_covariance). */
#include "model/cost.h"

#include "model/moments.h"

/* What it takes to find the covariance of an addition's two operands. */
typedef struct correlation {
    const rt_inputs *inputs;
    rt_span *spans;
    uint32_t *order;  /* each subtree's leaves are neighbours here; for AR(1), ascending */
    uint32_t *merged; /* scratch */
    struct edge_weights {
        double low, high; /* Σ_i ρ^(i − lowest) and Σ_i ρ^(highest − i) over a node's leaves */
    } * edges;
} correlation;

static void correlation_clear(correlation *c) {
    free(c->spans);
    free(c->order);
    free(c->merged);
    free(c->edges);
}

static rt_status correlation_start(correlation *c, const rt_tree *tree) {
    RT_TRY(rt_tree_spans(tree, &c->spans));
    uint64_t steps = 0;
    for (size_t j = 0; c->inputs->law == RT_AR1 && j + 1 < tree->leaves; j++)
        if (c->spans[tree->additions[j].left].highest > c->spans[tree->additions[j].right].lowest)
            steps += c->spans[tree->leaves + j].leaves;
    RT_REQUIRE(steps <= UINT64_C(1) << 30, "under ar1, the additions whose operands interleave may "
                                           "span 2^30 leaves in all; this tree's span more");
    RT_TRY(RT_NEW(c->order, tree->leaves));
    RT_TRY(RT_NEW(c->merged, tree->leaves));
    RT_TRY(RT_NEW(c->edges, rt_tree_nodes(tree)));
    for (uint32_t leaf = 0; leaf < tree->leaves; leaf++) {
        c->order[c->spans[leaf].start] = leaf;
        c->edges[leaf] = (struct edge_weights){1, 1};
    }
    return RT_OK;
}

static long double dense_covariance(const correlation *c, rt_span left, rt_span right) {
    long double total = 0;
    for (size_t i = left.start; i < left.start + left.leaves; i++) {
        const double *sigma = rt_covariance_row(c->inputs, c->order[i]);
        for (size_t j = right.start; j < right.start + right.leaves; j++)
            total += sigma[c->order[j]];
    }
    return total;
}

static double decay(double rho, uint32_t distance) {
    return distance == 1 ? rho : pow(rho, distance);
}

/* Σ ρ^|i − j| over i on the left and j on the right, in one sweep that also merges the leaves. */
static double interleaved_ar1_covariance(correlation *c, rt_span left, rt_span right) {
    size_t next[2] = {left.start, right.start};
    const size_t end[2] = {left.start + left.leaves, right.start + right.leaves};
    double behind[2] = {0, 0}; /* Σ ρ^(here − i) over each side's leaves already passed */
    double total = 0;
    uint32_t here = left.lowest;
    for (size_t n = 0; n < left.leaves + right.leaves; n++) {
        int side = next[0] == end[0] || (next[1] < end[1] && c->order[next[1]] < c->order[next[0]]);
        uint32_t leaf = c->merged[n] = c->order[next[side]++];
        double fading = decay(c->inputs->a, leaf - here);
        behind[side] = behind[side] * fading + 1;
        behind[!side] *= fading;
        total += behind[!side];
        here = leaf;
    }
    memcpy(c->order + left.start, c->merged, (left.leaves + right.leaves) * sizeof *c->order);
    return total;
}

/* Σ ρ^|i − j| over the leaves i of the left operand and j of the right. Usually every i is below
 * every j. Then each distance is the sum of three parts, so the sum is a product of three
 * factors:
 *
 *     i ...... left.highest ...... right.lowest ...... j
 *        a.high            ρ^gap                b.low
 *
 * Each node's two edge weights follow from those of its operands, so that takes constant time.
 * Operands whose leaves interleave need a sweep over those. */
static double ar1_covariance(correlation *c, rt_addition addition, size_t node) {
    double rho = c->inputs->a;
    rt_span left = c->spans[addition.left];
    rt_span right = c->spans[addition.right];
    struct edge_weights a = c->edges[addition.left];
    struct edge_weights b = c->edges[addition.right];
    uint32_t highest = c->spans[node].highest;
    c->edges[node] = (struct edge_weights){a.low + decay(rho, right.lowest - left.lowest) * b.low,
                                           decay(rho, highest - left.highest) * a.high +
                                               decay(rho, highest - right.highest) * b.high};
    if (left.highest < right.lowest)
        return a.high * decay(rho, right.lowest - left.highest) * b.low;
    return interleaved_ar1_covariance(c, left, right);
}

/* E[q_v²] = E[q_v]² + Var q_v, and Var(a + b) = Var a + Var b + 2 Cov(a, b). */
static rt_status modelled_costs(const rt_tree *tree, const rt_inputs *inputs, long double *costs) {
    size_t leaves = tree->leaves;
    __attribute__((cleanup(correlation_clear))) correlation c = {.inputs = inputs};
    if (inputs->law == RT_AR1 || inputs->law == RT_COVARIANCE)
        RT_TRY(correlation_start(&c, tree));
    RT_OWNED rt_moments *stack = NULL; /* postorder: inner operands are on top */
    RT_TRY(RT_NEW(stack, leaves / 2 + 1));
    size_t depth = 0;
    for (size_t j = 0; j + 1 < leaves; j++) {
        rt_addition addition = tree->additions[j];
        rt_moments b =
            addition.right < leaves ? rt_leaf_moments(inputs, addition.right) : stack[--depth];
        rt_moments a =
            addition.left < leaves ? rt_leaf_moments(inputs, addition.left) : stack[--depth];
        rt_moments sum = {a.mean + b.mean, a.variance + b.variance};
        if (inputs->law == RT_AR1)
            sum.variance += 2 * ar1_covariance(&c, addition, leaves + j);
        if (inputs->law == RT_COVARIANCE)
            sum.variance +=
                2 * dense_covariance(&c, c.spans[addition.left], c.spans[addition.right]);
        stack[depth++] = sum;
        costs[j] = sum.mean * sum.mean + RT_MAX(sum.variance, 0);
    }
    return RT_OK;
}

static rt_status recorded_costs(const rt_tree *tree, const rt_inputs *inputs, rt_format format,
                                long double *costs) {
    size_t leaves = tree->leaves;
    RT_OWNED long double *q = NULL;
    RT_TRY(RT_NEW(q, rt_tree_nodes(tree)));
    size_t usable_rows = 0;
    for (size_t row = 0; row < inputs->width; row++) {
        bool usable = true;
        for (size_t leaf = 0; leaf < leaves; leaf++)
            q[leaf] = rt_round(format, rt_inputs_row(inputs, leaf)[row]);
        for (size_t j = 0; j + 1 < leaves; j++) {
            q[leaves + j] = q[tree->additions[j].left] + q[tree->additions[j].right];
            usable &= fabsl(q[leaves + j]) <=
                      (inputs->counts_overflow ? LDBL_MAX : rt_formats[format].largest);
        }
        for (size_t j = 0; usable && j + 1 < leaves; j++)
            costs[j] += q[leaves + j] * q[leaves + j];
        usable_rows += usable;
    }
    for (size_t j = 0; j + 1 < leaves; j++)
        costs[j] = usable_rows ? costs[j] / (long double)usable_rows : NAN;
    return RT_OK;
}

rt_status rt_addition_costs(const rt_tree *tree, const rt_inputs *inputs, rt_format format,
                            long double **costs) {
    RT_TRY(rt_inputs_require_leaves(inputs, tree->leaves));
    RT_OWNED long double *found = NULL;
    RT_TRY(RT_NEW(found, tree->leaves - 1));
    RT_TRY(inputs->law == RT_RECORDED ? recorded_costs(tree, inputs, format, found)
                                      : modelled_costs(tree, inputs, found));
    *costs = RT_TAKE(found);
    return RT_OK;
}

rt_status rt_outer_costs(const rt_tree *outer, const rt_tree *local, const rt_inputs *inputs,
                         rt_format format, long double **costs, long double *local_cost) {
    *local_cost = 0;
    if (!local)
        return rt_addition_costs(outer, inputs, format, costs);
    RT_OWNED_BY(rt_tree) *whole = NULL;
    RT_OWNED rt_span *spans = NULL;
    RT_TRY(rt_tree_compose(outer, local, &whole));
    RT_TRY(rt_tree_spans(whole, &spans));
    RT_TRY(rt_addition_costs(whole, inputs, format, costs));
    /* The outer additions are those larger than a local tree, and keep their order. */
    size_t kept = 0;
    for (size_t j = 0; j + 1 < whole->leaves; j++) {
        if (spans[whole->leaves + j].leaves > local->leaves)
            (*costs)[kept++] = (*costs)[j];
        else
            *local_cost += (*costs)[j];
    }
    return RT_OK;
}

static long double iid_cost(const rt_tree *tree, long double mean, long double variance) {
    return variance * (long double)tree->stats.lambda1 +
           mean * mean * (long double)tree->stats.lambda2;
}

rt_status rt_expected_cost(const rt_tree *outer, const rt_tree *local, const rt_inputs *inputs,
                           rt_format format, rt_cost *cost) {
    long double mean;
    long double variance;
    if (rt_inputs_iid_moments(inputs, &mean, &variance)) {
        long double terms = local ? local->leaves : 1;
        cost->outer = iid_cost(outer, terms * mean, terms * variance);
        cost->local = local ? outer->leaves * iid_cost(local, mean, variance) : 0;
        return RT_OK;
    }
    RT_OWNED long double *costs = NULL;
    RT_TRY(rt_outer_costs(outer, local, inputs, format, &costs, &cost->local));
    cost->outer = 0;
    for (size_t j = 0; j + 1 < outer->leaves; j++)
        cost->outer += costs[j];
    return RT_OK;
}

rt_status rt_weighted_cost(const rt_tree *outer, const rt_tree *local, const rt_inputs *inputs,
                           rt_format format, long double omega, long double *cost) {
    RT_OWNED_BY(rt_tree) *composed = NULL;
    RT_OWNED long double *costs = NULL;
    if (local)
        RT_TRY(rt_tree_compose(outer, local, &composed));
    const rt_tree *tree = local ? composed : outer;
    RT_TRY(rt_addition_costs(tree, inputs, format, &costs));
    /* V_v = ω(V_left + V_right) + E[q_v²] */
    for (size_t j = 0; j + 1 < tree->leaves; j++) {
        rt_addition a = tree->additions[j];
        costs[j] += omega * ((a.left < tree->leaves ? 0 : costs[a.left - tree->leaves]) +
                             (a.right < tree->leaves ? 0 : costs[a.right - tree->leaves]));
    }
    *cost = tree->leaves > 1 ? costs[tree->leaves - 2] : 0;
    return RT_OK;
}

rt_status rt_tree_cost(const rt_tree *tree, const rt_inputs *inputs, double omega, double *cost) {
    long double wide;
    RT_TRY(rt_weighted_cost(tree, NULL, inputs, RT_F64, omega, &wide));
    *cost = (double)wide;
    return RT_OK;
}

rt_status rt_tree_quadratic_form(const rt_tree *tree, const double *values, double *form) {
    const rt_inputs row = {
        .law = RT_RECORDED, .leaves = tree->leaves, .width = 1, .table = (double *)values};
    return rt_tree_cost(tree, &row, 1, form);
}
