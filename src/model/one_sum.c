#include "model/one_sum.h"

#include <roundtree/exact.h>

#include "model/cost.h"
#include "model/replay.h"
#include "model/trials.h"

static double stagnation_share(const rt_tree *tree, const double *nodes) {
    double stagnant = 0;
    for (size_t j = 0; j + 1 < tree->leaves; j++) {
        double a = nodes[tree->additions[j].left];
        double b = nodes[tree->additions[j].right];
        double sum = nodes[tree->leaves + j];
        stagnant += (sum == a && b != 0) || (sum == b && a != 0);
    }
    return stagnant / (tree->leaves - 1);
}

static rt_status predict(const rt_tree *tree, const rt_experiment *experiment, double *terms,
                         size_t count, rt_one_sum *sum) {
    const rt_inputs row = {.law = RT_RECORDED, .leaves = count, .width = 1, .table = terms};
    rt_cost cost;
    RT_TRY(rt_expected_cost(tree, experiment->local, &row, experiment->format, &cost));
    long double total = cost.outer + cost.local;
    sum->cost = (double)total;
    sum->predicted_rms =
        (double)(rt_unit_roundoff(experiment->format) * sqrtl(experiment->nu * total));
    sum->local_share = experiment->local ? (double)(cost.local / total) : NAN;
    return RT_OK;
}

rt_status rt_sum_once(const rt_tree *tree, const rt_experiment *experiment, const double *values,
                      rt_one_sum *sum) {
    rt_format format = experiment->format;
    RT_OWNED_BY(rt_tree) *composed = NULL;
    if (experiment->local)
        RT_TRY(rt_tree_compose(tree, experiment->local, &composed));
    const rt_tree *whole = composed ? composed : tree;
    size_t count = whole->leaves;
    RT_OWNED double *nodes = NULL;
    RT_TRY(RT_NEW(nodes, rt_tree_nodes(whole)));

    *sum = (rt_one_sum){NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, NAN, 0, 0};
    long double magnitude = 0;
    for (size_t i = 0; i < count; i++) {
        nodes[i] = rt_round(format, values[i]);
        magnitude += fabs(nodes[i]);
        sum->nan_inputs += isnan(nodes[i]) != 0;
        sum->infinite_inputs += isinf(nodes[i]) != 0;
    }
    rt_replay_nodes(whole, format, nodes);
    sum->exact = rt_exact_sum(format, nodes, count);
    sum->computed = nodes[rt_tree_root(whole)];
    if (!isfinite(sum->computed))
        return RT_OK;
    double finest = rt_exact_sum(RT_F64, nodes, count);
    sum->error = rt_exact_error(sum->computed, nodes, count);
    sum->ulps = rt_error_in_ulps(format, finest, sum->error);
    sum->condition_number = (double)(magnitude / fabs(finest));
    sum->gamma_bound = (double)(rt_gamma(format, count - 1) * magnitude);
    sum->stagnation_share = stagnation_share(whole, nodes);
    return predict(tree, experiment, nodes, count, sum);
}
