#include "report/layout.h"

static const rt_layout algorithms = {"",
                                     NULL,
                                     {
                                         {"algorithm", RT_KEY(name), RT_STYLE_TEXT},
                                         {"by", RT_KEY(component), RT_STYLE_TEXT},
                                         {"shape", RT_KEY(shape), RT_STYLE_TEXT},
                                         {"trees", RT_KEY(distinct_trees), RT_STYLE_COUNT},
                                         {"Λ1", RT_KEY(lambda1), RT_STYLE_COUNT},
                                         {"Λ2", RT_KEY(lambda2), RT_STYLE_COUNT},
                                         {"predicted", RT_KEY(predicted_rms), RT_STYLE_ERROR},
                                         {"measured", RT_KEY(measured_rms), RT_STYLE_ERROR},
                                         {"ratio", RT_KEY(measured_over_predicted), RT_STYLE_RATIO},
                                         {"verdict", RT_KEY(verdict), RT_STYLE_TEXT},
                                     }};

static const rt_layout trees = {"",
                                NULL,
                                {
                                    {"tree", RT_KEY(name), RT_STYLE_TEXT},
                                    {"shape", RT_KEY(shape), RT_STYLE_TEXT},
                                    {"leaves", RT_KEY(leaves), RT_STYLE_COUNT},
                                    {"Λ1", RT_KEY(lambda1), RT_STYLE_COUNT},
                                    {"Λ2", RT_KEY(lambda2), RT_STYLE_COUNT},
                                    {"height", RT_KEY(height), RT_STYLE_COUNT},
                                    {"predicted", RT_KEY(predicted_rms), RT_STYLE_ERROR},
                                    {"measured", RT_KEY(measured_rms), RT_STYLE_ERROR},
                                    {"ratio", RT_KEY(measured_over_predicted), RT_STYLE_RATIO},
                                }};

static const rt_layout model = {
    "The model",
    NULL,
    {
        {"", RT_KEY(name), RT_STYLE_TEXT},
        {"√(Λ1/Λ2)", RT_KEY(threshold), RT_STYLE_FIGURE},
        {"dominant", RT_KEY(dominant_term), RT_STYLE_TEXT},
        {"<K,M>", RT_KEY(expected_cost), RT_STYLE_FIGURE},
        {"constant-ν RMS", RT_KEY(predicted_rms_constant_nu), RT_STYLE_ERROR},
        {"ω-weighted", RT_KEY(predicted_rms_weighted), RT_STYLE_ERROR},
        {"ν", RT_KEY(nu_calibrated), RT_STYLE_FIGURE},
        {"ν_eff", RT_KEY(nu_effective), RT_STYLE_FIGURE},
    }};

static const rt_layout errors = {
    "The measured error",
    NULL,
    {
        {"", RT_KEY(name), RT_STYLE_TEXT},
        {"95% interval", RT_KEY(measured_rms_interval), RT_STYLE_ERROR},
        {"largest", RT_KEY(max_abs_error), RT_STYLE_ERROR},
        {"max ulps", RT_KEY(max_ulps), RT_STYLE_FIGURE},
        {"γ bound", RT_KEY(gamma_bound), RT_STYLE_ERROR},
        {"bias", RT_KEY(bias_fraction), RT_STYLE_PERCENT},
        {"stagnant", RT_KEY(stagnation_share), RT_STYLE_PERCENT},
    }};

static const rt_layout local_shares = {
    "Local sums and the tree above them",
    NULL,
    {
        {"", RT_KEY(name), RT_STYLE_TEXT},
        {"local share", RT_KEY(local_share), RT_STYLE_PERCENT},
        {"tree's share", RT_KEY(collective_share), RT_STYLE_PERCENT},
        {"local RMS", RT_KEY(measured_local_rms), RT_STYLE_ERROR},
        {"tree's RMS", RT_KEY(measured_collective_rms), RT_STYLE_ERROR},
    }};

static const rt_layout levels = {"Share of the predicted squared error, by the level crossed",
                                 NULL,
                                 {
                                     {"", RT_KEY(name), RT_STYLE_TEXT},
                                     {"host", RT_KEY(share_host), RT_STYLE_PERCENT},
                                     {"package", RT_KEY(share_package), RT_STYLE_PERCENT},
                                     {"NUMA", RT_KEY(share_numa), RT_STYLE_PERCENT},
                                     {"L3", RT_KEY(share_l3), RT_STYLE_PERCENT},
                                     {"core", RT_KEY(share_core), RT_STYLE_PERCENT},
                                     {"one core", RT_KEY(share_none), RT_STYLE_PERCENT},
                                     {"unbound", RT_KEY(share_unbound), RT_STYLE_PERCENT},
                                 }};

static const rt_layout size_map = {"trees by message size",
                                   RT_KEY(size_map),
                                   {
                                       {"counts", RT_KEY(counts), RT_STYLE_COUNT},
                                       {"bytes", RT_KEY(bytes), RT_STYLE_COUNT},
                                       {"tree", RT_KEY(label), RT_STYLE_TEXT},
                                       {"shape", RT_KEY(shape), RT_STYLE_TEXT},
                                       {"trees", RT_KEY(distinct_trees), RT_STYLE_COUNT},
                                       {"Λ1", RT_KEY(lambda1), RT_STYLE_COUNT},
                                       {"Λ2", RT_KEY(lambda2), RT_STYLE_COUNT},
                                       {"by", RT_KEY(extraction), RT_STYLE_TEXT},
                                       {"verdict", RT_KEY(verdict), RT_STYLE_TEXT},
                                   }};

static const rt_layout trees_seen = {
    "trees seen over repeated calls",
    RT_KEY(trees_seen),
    {
        {"tree", RT_KEY(newick), RT_STYLE_TEXT},
        {"Λ1", RT_KEY(lambda1), RT_STYLE_COUNT},
        {"Λ2", RT_KEY(lambda2), RT_STYLE_COUNT},
        {"constant-ν RMS", RT_KEY(predicted_rms_constant_nu), RT_STYLE_ERROR},
    }};

static const rt_layout rank_trees = {"element 0's tree on other ranks",
                                     RT_KEY(rank_trees),
                                     {
                                         {"rank", RT_KEY(rank), RT_STYLE_COUNT},
                                         {"Λ1", RT_KEY(lambda1), RT_STYLE_COUNT},
                                         {"Λ2", RT_KEY(lambda2), RT_STYLE_COUNT},
                                         {"tree", RT_KEY(newick), RT_STYLE_TEXT},
                                     }};

static const rt_layout sums = {"",
                               NULL,
                               {
                                   {"tree", RT_KEY(name), RT_STYLE_TEXT},
                                   {"exact", RT_KEY(exact_text), RT_STYLE_EXACT},
                                   {"computed", RT_KEY(computed_text), RT_STYLE_EXACT},
                                   {"error", RT_KEY(error), RT_STYLE_ERROR},
                                   {"ulps", RT_KEY(max_ulps), RT_STYLE_FIGURE},
                               }};

static const rt_layout sum_details = {
    "The sum in detail",
    NULL,
    {
        {"", RT_KEY(name), RT_STYLE_TEXT},
        {"Λ1", RT_KEY(lambda1), RT_STYLE_COUNT},
        {"Λ2", RT_KEY(lambda2), RT_STYLE_COUNT},
        {"pᵀKp", RT_KEY(expected_cost), RT_STYLE_FIGURE},
        {"constant-ν RMS", RT_KEY(predicted_rms_constant_nu), RT_STYLE_ERROR},
        {"γ bound", RT_KEY(gamma_bound), RT_STYLE_ERROR},
        {"condition", RT_KEY(condition_number), RT_STYLE_FIGURE},
        {"stagnant", RT_KEY(stagnation_share), RT_STYLE_PERCENT},
    }};

static const rt_layout differences = {
    "",
    NULL,
    {
        {"name", RT_KEY(name), RT_STYLE_TEXT},
        {"change", RT_KEY(change), RT_STYLE_TEXT},
        {"elements", RT_KEY(changed_elements), RT_STYLE_RANGES},
        {"Λ1", RT_KEY(lambda1_change), RT_STYLE_COUNT},
        {"Λ2", RT_KEY(lambda2_change), RT_STYLE_COUNT},
        {"predicted B/A", RT_KEY(predicted_ratio), RT_STYLE_RATIO},
        {"measured B/A", RT_KEY(measured_ratio), RT_STYLE_RATIO},
    }};

static const rt_layout divergences = {
    "Sites whose sampled calls differ, and by what share of their results",
    RT_KEY(sites),
    {
        {"site", RT_KEY(name), RT_STYLE_SITE},
        {"compared", RT_KEY(calls_compared), RT_STYLE_COUNT},
        {"differ", RT_KEY(calls_differing), RT_STYLE_COUNT},
        {"first at call", RT_KEY(first_call), RT_STYLE_COUNT},
        {"in", RT_KEY(differs_in), RT_STYLE_TEXT},
        {"by", RT_KEY(first_difference), RT_STYLE_ERROR},
        {"at most", RT_KEY(largest_difference), RT_STYLE_ERROR},
        {"at the end", RT_KEY(last_difference), RT_STYLE_ERROR},
    }};

static const rt_layout sites = {"",
                                NULL,
                                {
                                    {"site, worst first", RT_KEY(name), RT_STYLE_SITE},
                                    {"calls", RT_KEY(calls), RT_STYLE_COUNT},
                                    {"digits lost", RT_KEY(typical_digits_lost), RT_STYLE_FIGURE},
                                    {"cause", RT_KEY(cause), RT_STYLE_TEXT},
                                }};

static const rt_layout site_extremes = {
    "The worst sum that is not zero to within rounding",
    NULL,
    {
        {"site", RT_KEY(site), RT_STYLE_COUNT},
        {"call", RT_KEY(worst_call), RT_STYLE_COUNT},
        {"element", RT_KEY(worst_element), RT_STYLE_COUNT},
        {"ulps", RT_KEY(worst_ulps), RT_STYLE_FIGURE},
        {"condition", RT_KEY(condition_number), RT_STYLE_FIGURE},
        {"digits lost", RT_KEY(digits_lost), RT_STYLE_FIGURE},
    }};

static const rt_layout site_calls = {"The calls",
                                     NULL,
                                     {
                                         {"site", RT_KEY(site), RT_STYLE_COUNT},
                                         {"location", RT_KEY(location), RT_STYLE_TEXT},
                                         {"collective", RT_KEY(collective), RT_STYLE_TEXT},
                                         {"type", RT_KEY(type), RT_STYLE_TEXT},
                                         {"ranks", RT_KEY(leaves), RT_STYLE_COUNT},
                                         {"counts", RT_KEY(count_ranges), RT_STYLE_RANGES},
                                         {"run time", RT_KEY(time_share), RT_STYLE_PERCENT},
                                     }};

#define COUNTER_COLUMN(field, test, heading) {"" heading, RT_KEY(field), RT_STYLE_COUNT},

static const rt_layout site_errors = {"The exact errors of what was sampled",
                                      NULL,
                                      {{"site", RT_KEY(site), RT_STYLE_COUNT},
                                       {"calls", RT_KEY(calls_sampled), RT_STYLE_COUNT},
                                       {"elements", RT_KEY(sampled), RT_STYLE_COUNT},
                                       {"RMS", RT_KEY(measured_rms), RT_STYLE_ERROR},
                                       {"largest", RT_KEY(max_abs_error), RT_STYLE_ERROR},
                                       {"RMS ulps", RT_KEY(rms_ulps), RT_STYLE_FIGURE},
                                       {"max ulps", RT_KEY(max_ulps), RT_STYLE_FIGURE},
                                       {"ranks agree", RT_KEY(ranks_agree), RT_STYLE_TEXT},
                                       RT_EACH_COUNTER_WITH_COLUMN(COUNTER_COLUMN)}};

static const rt_layout site_trees = {
    "The trees of the top sites, and the RMS error of their recorded rows",
    NULL,
    {
        {"site", RT_KEY(site), RT_STYLE_COUNT},
        {"count", RT_KEY(count), RT_STYLE_COUNT},
        {"shape", RT_KEY(shape), RT_STYLE_TEXT},
        {"Λ1", RT_KEY(lambda1), RT_STYLE_COUNT},
        {"Λ2", RT_KEY(lambda2), RT_STYLE_COUNT},
        {"rows", RT_KEY(recorded_rows), RT_STYLE_COUNT},
        {"predicted", RT_KEY(predicted_rms), RT_STYLE_ERROR},
        {"constant-ν", RT_KEY(predicted_rms_constant_nu), RT_STYLE_ERROR},
        {"measured", RT_KEY(recorded_rms), RT_STYLE_ERROR},
        {"verdict", RT_KEY(verdict), RT_STYLE_TEXT},
    }};

static const rt_layout site_alternatives = {
    "What other trees would have given on those rows",
    NULL,
    {
        {"site", RT_KEY(site), RT_STYLE_COUNT},
        {"ring", RT_KEY(ring_rms), RT_STYLE_ERROR},
        {"binomial", RT_KEY(binomial_rms), RT_STYLE_ERROR},
        {"recursive-doubling", RT_KEY(recursive_doubling_rms), RT_STYLE_ERROR},
        {"best tree", RT_KEY(best_tree_rms), RT_STYLE_ERROR},
        {"exact", RT_KEY(exact_rms), RT_STYLE_ERROR},
    }};

static const rt_layout skipped_calls = {"Not audited",
                                        RT_KEY(not_audited),
                                        {
                                            {"reason", RT_KEY(description), RT_STYLE_TEXT},
                                            {"calls by one rank", RT_KEY(calls), RT_STYLE_COUNT},
                                        }};

static const rt_layout decisions = {"",
                                    RT_KEY(decisions),
                                    {
                                        {"bytes", RT_KEY(bytes), RT_STYLE_COUNT},
                                        {"collective", RT_KEY(collective), RT_STYLE_TEXT},
                                        {"ranks", RT_KEY(ranks), RT_STYLE_COUNT},
                                        {"calls", RT_KEY(calls), RT_STYLE_COUNT},
                                        {"choice", RT_KEY(choice), RT_STYLE_TEXT},
                                        {"nearest", RT_KEY(nearest), RT_STYLE_TEXT},
                                        {"time", RT_KEY(time_ratio), RT_STYLE_RATIO},
                                        {"error", RT_KEY(error_ratio), RT_STYLE_RATIO},
                                        {"library setting", RT_KEY(library_choice), RT_STYLE_TEXT},
                                        {"too few rows", RT_KEY(too_few_rows), RT_STYLE_TEXT},
                                        {"as promised", RT_KEY(holds), RT_STYLE_TEXT},
                                    }};

static const rt_layout front = {
    "The default and the Pareto front of time and error, with 95% intervals",
    RT_KEY(front),
    {
        {"bytes", RT_KEY(bytes), RT_STYLE_COUNT},
        {"algorithm", RT_KEY(name), RT_STYLE_TEXT},
        {"latency", RT_KEY(latency_interval), RT_STYLE_DURATION},
        {"RMS error", RT_KEY(measured_rms), RT_STYLE_ERROR},
        {"over the default", RT_KEY(error_ratio_interval), RT_STYLE_RATIO},
        {"front", RT_KEY(pareto), RT_STYLE_TEXT},
    }};

static const rt_layout correlations = {
    "Between additions, and against the first tree",
    NULL,
    {
        {"", RT_KEY(name), RT_STYLE_TEXT},
        {"cross terms", RT_KEY(cross_term_share), RT_STYLE_PERCENT},
        {"error ratio", RT_KEY(error_ratio), RT_STYLE_RATIO},
        {"paired 95% interval", RT_KEY(error_ratio_interval), RT_STYLE_RATIO},
    }};

static const rt_layout recurrence = {
    "Stochastic rounding against its exact recurrence",
    NULL,
    {
        {"", RT_KEY(name), RT_STYLE_TEXT},
        {"recurrence RMS", RT_KEY(recurrence_rms), RT_STYLE_ERROR},
        {"measured over it", RT_KEY(measured_over_recurrence), RT_STYLE_RATIO},
        {"95% interval", RT_KEY(measured_over_recurrence_interval), RT_STYLE_RATIO},
    }};

static const rt_layout significands = {"the significand law",
                                       RT_KEY(significands),
                                       {
                                           {"significand", RT_KEY(significand), RT_STYLE_FIGURE},
                                           {"additions", RT_KEY(share), RT_STYLE_PERCENT},
                                           {"ν", RT_KEY(nu), RT_STYLE_FIGURE},
                                           {"1/(3z²)", RT_KEY(law_nu), RT_STYLE_FIGURE},
                                           {"ξ² over h²/12", RT_KEY(normalised), RT_STYLE_RATIO},
                                       }};

static const rt_layout designs = {"",
                                  NULL,
                                  {
                                      {"design", RT_KEY(name), RT_STYLE_TEXT},
                                      {"tree", RT_KEY(spec), RT_STYLE_TEXT},
                                      {"Λ1", RT_KEY(lambda1), RT_STYLE_COUNT},
                                      {"Λ2", RT_KEY(lambda2), RT_STYLE_COUNT},
                                      {"height", RT_KEY(height), RT_STYLE_COUNT},
                                      {"error ratio", RT_KEY(error_ratio), RT_STYLE_RATIO},
                                      {"allowed", RT_KEY(meets_limits), RT_STYLE_TEXT},
                                  }};

static const rt_layout design_costs = {
    "The costs; pairwise has the least Λ1 of any tree, and sequential the greatest",
    NULL,
    {
        {"", RT_KEY(name), RT_STYLE_TEXT},
        {"<K,M>", RT_KEY(expected_cost), RT_STYLE_FIGURE},
        {"constant-ν RMS", RT_KEY(predicted_rms_constant_nu), RT_STYLE_ERROR},
        {"RMS exponent", RT_KEY(exponent), RT_STYLE_RATIO},
        {"over entropy", RT_KEY(cost_over_entropy_bound), RT_STYLE_FIGURE},
        {"entropy bracket", RT_KEY(entropy_bracket), RT_STYLE_FIGURE},
    }};

static const rt_layout product_model = {
    "The model",
    NULL,
    {
        {"", RT_KEY(name), RT_STYLE_TEXT},
        {"<K,G>", RT_KEY(expected_cost), RT_STYLE_FIGURE},
        {"ν_p", RT_KEY(nu_product), RT_STYLE_FIGURE},
        {"ν_a", RT_KEY(nu_accumulation), RT_STYLE_FIGURE},
        {"constant-ν RMS", RT_KEY(predicted_rms_constant_nu), RT_STYLE_ERROR},
        {"crossover", RT_KEY(crossover), RT_STYLE_FIGURE},
        {"R_F", RT_KEY(r_f), RT_STYLE_ERROR},
        {"η_F", RT_KEY(eta_f), RT_STYLE_ERROR},
    }};

static const rt_layout slopes = {"",
                                 NULL,
                                 {
                                     {"family", RT_KEY(name), RT_STYLE_TEXT},
                                     {"slope", RT_KEY(slope), RT_STYLE_RATIO},
                                     {"95% interval", RT_KEY(slope_interval), RT_STYLE_RATIO},
                                     {"model's slope", RT_KEY(model_slope), RT_STYLE_RATIO},
                                 }};

static const rt_layout sweep_sizes = {
    "each size",
    RT_KEY(sizes),
    {
        {"leaves", RT_KEY(leaves), RT_STYLE_COUNT},
        {"predicted", RT_KEY(predicted_rms), RT_STYLE_ERROR},
        {"constant-ν", RT_KEY(predicted_rms_constant_nu), RT_STYLE_ERROR},
        {"measured", RT_KEY(measured_rms), RT_STYLE_ERROR},
        {"95% interval", RT_KEY(measured_rms_interval), RT_STYLE_ERROR},
        {"ν_eff", RT_KEY(nu_effective), RT_STYLE_FIGURE},
        {"bias", RT_KEY(bias_fraction), RT_STYLE_PERCENT},
        {"stagnant", RT_KEY(stagnation_share), RT_STYLE_PERCENT},
    }};

static const rt_layout watched = {"",
                                  NULL,
                                  {
                                      {"value", RT_KEY(name), RT_STYLE_TEXT},
                                      {"baseline", RT_KEY(baseline), RT_STYLE_EXACT},
                                      {"spread", RT_KEY(spread), RT_STYLE_ERROR},
                                      {"stable digits", RT_KEY(stable_digits), RT_STYLE_COUNT},
                                      {"printed", RT_KEY(printed_digits), RT_STYLE_COUNT},
                                      {"verdict", RT_KEY(verdict), RT_STYLE_TEXT},
                                  }};

static const rt_layout culprits = {"The sites that move the answer, and by what share of it",
                                   RT_KEY(culprits),
                                   {
                                       {"site", RT_KEY(name), RT_STYLE_SITE},
                                       {"calls", RT_KEY(calls), RT_STYLE_COUNT},
                                       {"effect", RT_KEY(effect), RT_STYLE_ERROR},
                                   }};

static const rt_layout run_log = {"The runs",
                                  RT_KEY(run_log),
                                  {
                                      {"run", RT_KEY(name), RT_STYLE_TEXT},
                                      {"status", RT_KEY(status), RT_STYLE_COUNT},
                                      {"hung", RT_KEY(hung), RT_STYLE_TEXT},
                                      {"time", RT_KEY(seconds), RT_STYLE_DURATION},
                                      {"output", RT_KEY(folder), RT_STYLE_TEXT},
                                  }};

static const struct {
    const char *command;
    const rt_layout *layouts[12];
} commands[] = {
    {"analyze",
     {&algorithms, &size_map, &model, &errors, &recurrence, &local_shares, &levels, &trees_seen,
      &rank_trees}},
    {"tune", {&decisions, &front}},
    {"design", {&designs, &design_costs}},
    {"gemm", {&trees, &product_model, &errors, &recurrence}},
    {"sweep", {&slopes, &sweep_sizes}},
    {"sum", {&sums, &sum_details, &local_shares}},
    {"diff", {&differences, &divergences}},
    {"sensitivity", {&watched, &culprits, &run_log}},
    {"audit",
     {&sites, &site_calls, &site_errors, &site_extremes, &site_trees, &site_alternatives,
      &skipped_calls}},
};

const rt_layout *const *rt_layouts_of(const json_t *document) {
    static const rt_layout *const of_trees[] = {
        &trees, &model, &errors, &correlations, &recurrence, &significands, &local_shares, NULL};
    for (size_t i = 0; i < RT_LENGTH(commands); i++)
        if (rt_text_is(document, RT_KEY(command), commands[i].command))
            return commands[i].layouts;
    return of_trees;
}

bool rt_is_detail(const json_t *document, const rt_layout *layout) {
    bool wants_levels = rt_get(rt_get(document, RT_KEY(environment)), RT_KEY(topology));
    return layout == &run_log ||
           (rt_text_is(document, RT_KEY(command), "analyze") &&
            (layout == &model || layout == &errors || (layout == &levels && !wants_levels)));
}
