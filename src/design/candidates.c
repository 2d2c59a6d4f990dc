#include "design/candidates.h"

#include "conclusions/design.h"
#include "model/best_tree.h"
#include "model/cost.h"
#include "model/moments.h"
#include "tree/families.h"
#include "tree/schedules.h"

#include <inttypes.h>

enum { DEFAULT_STAGES = 3 };

/* A later candidate must be cheaper by this fraction, so that rounding does not break a tie. */
#define LEAST_SAVING 1e-14L

typedef struct designer {
    const rt_design_request *request;
    rt_design_result *result;
    long double variance, mean_squared; /* of i.i.d. leaves that resemble the inputs */
    const double *weights;              /* of the leaves, for Huffman's tree and its like */
    rt_designed *latest;                /* the candidate that was added last */
    long double latest_cost;
    size_t best, huffman, sequential; /* the indices of these three among the results */
    rt_tree *best_tree;               /* the cheapest so far that meets the limits */
    long double least_cost;           /* its cost */
} designer;

static void designer_clear(designer *d) {
    rt_tree_free(d->best_tree);
}

/* Adds a candidate to the result, and takes ownership of its tree. `has_form` says whether it is
 * of the kind that the request's `stages` and `shape` ask for. */
static rt_status add(designer *d, const char *name, rt_tree *taken, bool has_form) {
    RT_OWNED_BY(rt_tree) *tree = taken;
    RT_OWNED_BY(rt_forest) *forest = NULL;
    const rt_experiment *e = d->request->experiment;
    rt_cost cost;
    RT_TRY(rt_comparable_cost(tree, e->inputs, e->format, &cost));
    rt_cost in_range = cost;
    if (e->inputs->law == RT_RECORDED) /* only rows are left out for overflowing */
        RT_TRY(rt_expected_cost(tree, NULL, e->inputs, e->format, &in_range));
    RT_REQUIRE(!isnan(cost.outer), "every row of the data has a NaN or an infinity in %s",
               rt_format_name(e->format));
    RT_TRY(rt_forest_of_tree(tree, &forest));
    RT_TRY(RT_APPEND_RECORD(rt_designed, d->result->results, d->latest));
    rt_designed *design = d->latest;
    rt_set_text(&design->name, name);
    design->leaves = tree->leaves;
    RT_TRY(rt_summarize_forest(forest, 1, &design->forest, &design->notes));
    RT_TRY(rt_summarize_additions(forest, e, NULL, &design->forest, NULL));
    d->latest_cost = cost.outer;
    design->expected_cost = (double)cost.outer;
    design->predicted_rms_constant_nu =
        (double)(rt_unit_roundoff(e->format) * sqrtl(e->nu * cost.outer));
    if (in_range.outer != cost.outer)
        rt_add_note(&design->notes, "Its partial sums overflow %s on some rows.",
                    rt_format_name(e->format));
    bool fits =
        has_form && (d->request->max_height == 0 || tree->stats.height <= d->request->max_height);
    design->meets_limits = rt_flag_of(fits);
    if (fits && (!d->best_tree || cost.outer < d->least_cost * (1 - LEAST_SAVING))) {
        rt_tree_free(d->best_tree);
        d->best_tree = RT_TAKE(tree);
        d->best = d->result->results.count - 1;
        d->least_cost = cost.outer;
    }
    return RT_OK;
}

/* A schedule adds in stages: stage s sums groups of ratios[s] results of the stage before. */
static rt_status add_schedule(designer *d, const char *name, const uint64_t *ratios,
                              size_t stages) {
    size_t leaves = d->request->leaves;
    rt_tree *tree;
    RT_TRY(rt_tree_stages(leaves, ratios, stages, &tree));
    RT_TRY(add(d, name, tree,
               !d->request->shape && (d->request->stages == 0 || stages <= d->request->stages)));
    rt_phrase spec = {""};
    uint64_t product = 1;
    for (size_t stage = 0; stage < stages; stage++) {
        if (ratios[stage] > 1 || (stage + 1 == stages && product == 1))
            rt_phrase_append(&spec, "%s%" PRIu64, spec.text[0] ? "x" : "stages:", ratios[stage]);
        product *= ratios[stage];
    }
    if (product != leaves)
        rt_phrase_append(&spec, ":%zu", leaves);
    rt_set_text(&d->latest->spec, spec.text);
    return RT_OK;
}

/* If no schedule meets the limit on the height, this adds the best one without that limit, which
 * the result shows as not allowed. */
static rt_status add_best_schedule(designer *d, const char *name, size_t stages, uint64_t *ratios) {
    long double scale = fmaxl(d->variance + d->mean_squared, LDBL_MIN);
    double variance = (double)(d->variance / scale);
    double mean_squared = (double)(d->mean_squared / scale);
    if (rt_best_stages(d->request->leaves, stages, d->request->max_height, variance, mean_squared,
                       ratios) != RT_OK)
        RT_TRY(rt_best_stages(d->request->leaves, stages, 0, variance, mean_squared, ratios));
    return add_schedule(d, name, ratios, stages);
}

static rt_status add_schedules(designer *d) {
    size_t leaves = d->request->leaves;
    size_t stages = d->request->stages ? d->request->stages : DEFAULT_STAGES;
    uint64_t ratios[RT_MAX_STAGES];
    RT_TRY(add_best_schedule(d, "best-stages", stages, ratios));
    RT_TRY(add_best_schedule(d, "two-stage", 2, ratios));
    d->latest->block = ratios[0];
    rt_geometric_stages(leaves, stages, ratios);
    RT_TRY(add_schedule(d, "geometric", ratios, stages));
    d->latest->exponent = rt_geometric_exponent(stages);
    rt_doubling_gap_stages(leaves, stages, ratios);
    RT_TRY(add_schedule(d, "doubling-gap", ratios, stages));
    d->latest->exponent = rt_doubling_gap_exponent(stages);
    d->sequential = d->result->results.count;
    return add_schedule(d, "sequential", &(uint64_t){leaves}, 1);
}

static rt_status add_free_trees(designer *d) {
    const rt_design_request *request = d->request;
    bool free_form = request->stages == 0 && !request->shape;
    RT_OWNED_BY(rt_tree) *pairwise = NULL;
    RT_OWNED_BY(rt_tree) *huffman = NULL;
    rt_tree *tree;
    RT_TRY(rt_tree_pairwise(request->leaves, &pairwise));
    RT_TRY(rt_tree_copy(pairwise, &tree));
    RT_TRY(add(d, "pairwise", tree, free_form));
    rt_set_text(&d->latest->spec, rt_phrase_of("pairwise:%zu", request->leaves).text);
    long double pairwise_cost = d->latest_cost;
    RT_TRY(rt_tree_huffman(request->leaves, d->weights, &huffman));
    RT_TRY(rt_tree_copy(huffman, &tree));
    RT_TRY(add(d, "huffman", tree, free_form));
    d->huffman = d->result->results.count - 1;
    rt_tree **cheaper = d->latest_cost < pairwise_cost ? &huffman : &pairwise;
    if (request->max_height > 0) {
        RT_TRY_AT("--max-depth",
                  rt_tree_package_merge(request->leaves, d->weights, request->max_height, &tree));
        RT_TRY(add(d, "package-merge", tree, free_form));
    }
    RT_TRY(
        rt_search_for_cheaper(request->experiment->inputs, request->experiment->format, cheaper));
    return add(d, request->leaves <= RT_EXHAUSTIVE_LEAVES ? "optimal" : "searched",
               RT_TAKE(*cheaper), free_form);
}

static rt_status add_placements(designer *d) {
    RT_OWNED uint32_t *placement = NULL;
    rt_tree *tree;
    RT_TRY(rt_tree_copy(d->request->shape, &tree));
    RT_TRY(add(d, "as-given", tree, true));
    RT_TRY(RT_NEW(placement, d->request->leaves));
    RT_TRY(rt_best_placement(d->request->shape, d->request->experiment->inputs, placement, &tree));
    RT_TRY(add(d, "best-placement", tree, true));
    for (size_t leaf = 0; leaf < RT_MIN(d->request->leaves, RT_MAX_SAVED_LEAVES); leaf++)
        rt_add_number(&d->latest->placement, placement[leaf]);
    return RT_OK;
}

/* The search for a schedule assumes i.i.d. leaves. For other inputs, this finds the i.i.d.
 * leaves that have the same mean second moment, and the same mean product of two different
 * leaves. `total_weight` is the sum of the leaves' second moments. */
static rt_status find_typical_moments(designer *d, long double total_weight) {
    const rt_experiment *e = d->request->experiment;
    long double k = (long double)d->request->leaves;
    long double mean;
    if (rt_inputs_iid_moments(e->inputs, &mean, &d->variance) || k < 2) {
        d->mean_squared = k < 2 ? 0 : mean * mean;
        return RT_OK;
    }
    RT_OWNED_BY(rt_tree) *tree = NULL;
    RT_OWNED long double *costs = NULL;
    RT_TRY(rt_tree_pairwise(d->request->leaves, &tree));
    RT_TRY(rt_addition_costs(tree, e->inputs, e->format, &costs));
    d->mean_squared = fmaxl((costs[d->request->leaves - 2] - total_weight) / (k * (k - 1)), 0);
    d->variance = fmaxl(total_weight / k - d->mean_squared, 0);
    rt_add_note(&d->result->notes,
                "The stage schedules are the best for identical leaves with these inputs' "
                "mean moments; all costs are the inputs' own.");
    return RT_OK;
}

/* For independent leaves with mean zero, a tree's cost is Σ τ_i²·d_i, where leaf i has the
 * variance τ_i² and the depth d_i. That is the cost of a prefix code, so Shannon's bounds hold:
 *
 *     W·H ≤ the least cost < W·(H + 1)
 *
 * W is `total_weight`, the sum of the variances, and H is the entropy of the shares τ_i²/W. */
static void set_entropy(const designer *d, long double total_weight) {
    const rt_inputs *inputs = d->request->experiment->inputs;
    long double entropy = 0;
    bool centred =
        inputs->law != RT_RECORDED && inputs->law != RT_COVARIANCE && inputs->law != RT_AR1;
    for (size_t leaf = 0; centred && leaf < d->request->leaves; leaf++) {
        long double share = rt_second_moment(inputs, leaf, leaf) / total_weight;
        entropy -= share > 0 ? share * log2l(share) : 0;
        centred = rt_leaf_moments(inputs, leaf).mean == 0;
    }
    if (!centred || !(entropy > 0))
        return;
    rt_designed *designs = d->result->results.items;
    for (size_t i = 0; i < d->result->results.count; i++)
        if (isfinite(designs[i].expected_cost))
            designs[i].cost_over_entropy_bound =
                (double)(designs[i].expected_cost / (total_weight * entropy));
    rt_set_interval(
        designs[d->huffman].entropy_bracket,
        (double[]){(double)(total_weight * entropy), (double)(total_weight * (entropy + 1))});
}

/* Moves the best candidate to the front, and gives every candidate its error relative to that
 * one. */
static void recommend(const designer *d) {
    rt_designed *designs = d->result->results.items;
    designs[d->best].recommended = true;
    for (size_t i = 0; i < d->result->results.count; i++)
        designs[i].error_ratio =
            designs[i].predicted_rms_constant_nu / designs[d->best].predicted_rms_constant_nu;
    double loop_error_ratio = designs[d->sequential].error_ratio;
    rt_designed best = designs[d->best];
    memmove(designs + 1, designs, d->best * sizeof *designs);
    designs[0] = best;
    rt_conclusion conclusion = rt_conclude_design(&best, loop_error_ratio);
    rt_set_text(&d->result->conclusion, rt_conclusion_text(&conclusion).text);
}

rt_status rt_compare_designs(const rt_design_request *request, rt_design_result *result,
                             rt_tree **chosen) {
    RT_OWNED double *weights = NULL;
    RT_TRY(rt_leaf_weights(request->experiment->inputs, request->leaves, &weights));
    __attribute__((cleanup(designer_clear)))
    designer d = {.request = request, .result = result, .weights = weights};
    long double total_weight = 0;
    for (size_t leaf = 0; leaf < request->leaves; leaf++)
        total_weight += rt_second_moment(request->experiment->inputs, leaf, leaf);
    RT_TRY(find_typical_moments(&d, total_weight));
    if (request->shape)
        RT_TRY(add_placements(&d));
    RT_TRY(add_free_trees(&d));
    RT_TRY(add_schedules(&d));
    RT_REQUIRE(d.best_tree,
               "none of the trees that --stages or --tree allow is within --max-depth %zu",
               request->max_height);
    set_entropy(&d, total_weight);
    recommend(&d);
    *chosen = RT_TAKE(d.best_tree);
    return RT_OK;
}
