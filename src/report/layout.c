#include "report/layout.h"

static const rt_layout algorithms = {"",
                                     NULL,
                                     {
                                         {"algorithm", "name", RT_STYLE_TEXT},
                                         {"shape", "shape", RT_STYLE_TEXT},
                                         {"trees", "distinct_trees", RT_STYLE_COUNT},
                                         {"Λ1", "lambda1", RT_STYLE_COUNT},
                                         {"Λ2", "lambda2", RT_STYLE_COUNT},
                                         {"predicted", "predicted_rms", RT_STYLE_ERROR},
                                         {"measured", "measured_rms", RT_STYLE_ERROR},
                                         {"ratio", "measured_over_predicted", RT_STYLE_RATIO},
                                         {"verdict", "verdict", RT_STYLE_TEXT},
                                     }};

static const rt_layout trees = {"",
                                NULL,
                                {
                                    {"tree", "name", RT_STYLE_TEXT},
                                    {"shape", "shape", RT_STYLE_TEXT},
                                    {"leaves", "leaves", RT_STYLE_COUNT},
                                    {"Λ1", "lambda1", RT_STYLE_COUNT},
                                    {"Λ2", "lambda2", RT_STYLE_COUNT},
                                    {"height", "height", RT_STYLE_COUNT},
                                    {"predicted", "predicted_rms", RT_STYLE_ERROR},
                                    {"measured", "measured_rms", RT_STYLE_ERROR},
                                    {"ratio", "measured_over_predicted", RT_STYLE_RATIO},
                                }};

static const rt_layout model = {"The model",
                                NULL,
                                {
                                    {"", "name", RT_STYLE_TEXT},
                                    {"√(Λ1/Λ2)", "threshold", RT_STYLE_FIGURE},
                                    {"dominant", "dominant_term", RT_STYLE_TEXT},
                                    {"<K,M>", "expected_cost", RT_STYLE_FIGURE},
                                    {"constant-ν RMS", "predicted_rms_constant_nu", RT_STYLE_ERROR},
                                    {"ω-weighted", "predicted_rms_weighted", RT_STYLE_ERROR},
                                    {"ν", "nu_calibrated", RT_STYLE_FIGURE},
                                    {"ν_eff", "nu_effective", RT_STYLE_FIGURE},
                                }};

static const rt_layout errors = {"The measured error",
                                 NULL,
                                 {
                                     {"", "name", RT_STYLE_TEXT},
                                     {"95% interval", "measured_rms_interval", RT_STYLE_ERROR},
                                     {"largest", "max_abs_error", RT_STYLE_ERROR},
                                     {"max ulps", "max_ulps", RT_STYLE_FIGURE},
                                     {"γ bound", "gamma_bound", RT_STYLE_ERROR},
                                     {"bias", "bias_fraction", RT_STYLE_PERCENT},
                                     {"stagnant", "stagnation_share", RT_STYLE_PERCENT},
                                 }};

static const rt_layout local_shares = {
    "Local sums and the tree above them",
    NULL,
    {
        {"", "name", RT_STYLE_TEXT},
        {"local share", "local_share", RT_STYLE_PERCENT},
        {"tree's share", "collective_share", RT_STYLE_PERCENT},
        {"local RMS", "measured_local_rms", RT_STYLE_ERROR},
        {"tree's RMS", "measured_collective_rms", RT_STYLE_ERROR},
    }};

static const rt_layout levels = {"Share of the predicted squared error, by the level crossed",
                                 NULL,
                                 {
                                     {"", "name", RT_STYLE_TEXT},
                                     {"host", "share_host", RT_STYLE_PERCENT},
                                     {"package", "share_package", RT_STYLE_PERCENT},
                                     {"NUMA", "share_numa", RT_STYLE_PERCENT},
                                     {"L3", "share_l3", RT_STYLE_PERCENT},
                                     {"core", "share_core", RT_STYLE_PERCENT},
                                     {"one core", "share_none", RT_STYLE_PERCENT},
                                     {"unbound", "share_unbound", RT_STYLE_PERCENT},
                                 }};

static const rt_layout size_map = {"trees by message size",
                                   "size_map",
                                   {
                                       {"counts", "counts", RT_STYLE_COUNT},
                                       {"bytes", "bytes", RT_STYLE_COUNT},
                                       {"tree", "label", RT_STYLE_TEXT},
                                       {"shape", "shape", RT_STYLE_TEXT},
                                       {"trees", "distinct_trees", RT_STYLE_COUNT},
                                       {"Λ1", "lambda1", RT_STYLE_COUNT},
                                       {"Λ2", "lambda2", RT_STYLE_COUNT},
                                       {"by", "extraction", RT_STYLE_TEXT},
                                       {"verdict", "verdict", RT_STYLE_TEXT},
                                   }};

static const rt_layout trees_seen = {
    "trees seen over repeated calls",
    "trees_seen",
    {
        {"tree", "newick", RT_STYLE_TEXT},
        {"Λ1", "lambda1", RT_STYLE_COUNT},
        {"Λ2", "lambda2", RT_STYLE_COUNT},
        {"constant-ν RMS", "predicted_rms_constant_nu", RT_STYLE_ERROR},
    }};

static const rt_layout rank_trees = {"element 0's tree on other ranks",
                                     "rank_trees",
                                     {
                                         {"rank", "rank", RT_STYLE_COUNT},
                                         {"Λ1", "lambda1", RT_STYLE_COUNT},
                                         {"Λ2", "lambda2", RT_STYLE_COUNT},
                                         {"tree", "newick", RT_STYLE_TEXT},
                                     }};

static const rt_layout sums = {"",
                               NULL,
                               {
                                   {"tree", "name", RT_STYLE_TEXT},
                                   {"exact", "exact_text", RT_STYLE_EXACT},
                                   {"computed", "computed_text", RT_STYLE_EXACT},
                                   {"error", "error", RT_STYLE_ERROR},
                                   {"ulps", "max_ulps", RT_STYLE_FIGURE},
                               }};

static const rt_layout sum_details = {
    "The sum in detail",
    NULL,
    {
        {"", "name", RT_STYLE_TEXT},
        {"Λ1", "lambda1", RT_STYLE_COUNT},
        {"Λ2", "lambda2", RT_STYLE_COUNT},
        {"pᵀKp", "expected_cost", RT_STYLE_FIGURE},
        {"constant-ν RMS", "predicted_rms_constant_nu", RT_STYLE_ERROR},
        {"γ bound", "gamma_bound", RT_STYLE_ERROR},
        {"condition", "condition_number", RT_STYLE_FIGURE},
        {"stagnant", "stagnation_share", RT_STYLE_PERCENT},
    }};

static const rt_layout differences = {"",
                                      NULL,
                                      {
                                          {"name", "name", RT_STYLE_TEXT},
                                          {"change", "change", RT_STYLE_TEXT},
                                          {"elements", "changed_elements", RT_STYLE_RANGES},
                                          {"Λ1", "lambda1_change", RT_STYLE_COUNT},
                                          {"Λ2", "lambda2_change", RT_STYLE_COUNT},
                                          {"predicted B/A", "predicted_ratio", RT_STYLE_RATIO},
                                          {"measured B/A", "measured_ratio", RT_STYLE_RATIO},
                                      }};

static const rt_layout divergences = {"Sites whose sampled calls differ",
                                      "sites",
                                      {
                                          {"site", "name", RT_STYLE_TEXT},
                                          {"compared", "calls_compared", RT_STYLE_COUNT},
                                          {"differ", "calls_differing", RT_STYLE_COUNT},
                                          {"first at call", "first_call", RT_STYLE_COUNT},
                                          {"in", "differs_in", RT_STYLE_TEXT},
                                      }};

static const rt_layout sites = {"",
                                NULL,
                                {
                                    {"site, worst first", "name", RT_STYLE_SITE},
                                    {"calls", "calls", RT_STYLE_COUNT},
                                    {"max ulps", "max_ulps", RT_STYLE_FIGURE},
                                    {"condition", "condition_number", RT_STYLE_FIGURE},
                                    {"digits lost", "digits_lost", RT_STYLE_FIGURE},
                                    {"cause", "cause", RT_STYLE_TEXT},
                                }};

static const rt_layout site_calls = {"The calls",
                                     NULL,
                                     {
                                         {"site", "site", RT_STYLE_COUNT},
                                         {"location", "location", RT_STYLE_TEXT},
                                         {"collective", "collective", RT_STYLE_TEXT},
                                         {"type", "type", RT_STYLE_TEXT},
                                         {"ranks", "leaves", RT_STYLE_COUNT},
                                         {"counts", "count_ranges", RT_STYLE_RANGES},
                                         {"run time", "time_share", RT_STYLE_PERCENT},
                                     }};

static const rt_layout site_errors = {"The exact errors of what was sampled",
                                      NULL,
                                      {
                                          {"site", "site", RT_STYLE_COUNT},
                                          {"calls", "calls_sampled", RT_STYLE_COUNT},
                                          {"elements", "sampled", RT_STYLE_COUNT},
                                          {"RMS", "measured_rms", RT_STYLE_ERROR},
                                          {"largest", "max_abs_error", RT_STYLE_ERROR},
                                          {"RMS ulps", "rms_ulps", RT_STYLE_FIGURE},
                                          {"worst call", "worst_call", RT_STYLE_COUNT},
                                          {"ranks agree", "ranks_agree", RT_STYLE_TEXT},
                                          {"NaN", "nan_sums", RT_STYLE_COUNT},
                                          {"inf", "infinite_sums", RT_STYLE_COUNT},
                                      }};

static const rt_layout site_trees = {
    "The trees of the top sites, and the RMS error of their recorded rows",
    NULL,
    {
        {"site", "site", RT_STYLE_COUNT},
        {"count", "count", RT_STYLE_COUNT},
        {"shape", "shape", RT_STYLE_TEXT},
        {"Λ1", "lambda1", RT_STYLE_COUNT},
        {"Λ2", "lambda2", RT_STYLE_COUNT},
        {"rows", "recorded_rows", RT_STYLE_COUNT},
        {"predicted", "predicted_rms", RT_STYLE_ERROR},
        {"constant-ν", "predicted_rms_constant_nu", RT_STYLE_ERROR},
        {"measured", "recorded_rms", RT_STYLE_ERROR},
        {"verdict", "verdict", RT_STYLE_TEXT},
    }};

static const rt_layout site_alternatives = {
    "What other trees would have given on those rows",
    NULL,
    {
        {"site", "site", RT_STYLE_COUNT},
        {"ring", "ring_rms", RT_STYLE_ERROR},
        {"binomial", "binomial_rms", RT_STYLE_ERROR},
        {"recursive-doubling", "recursive_doubling_rms", RT_STYLE_ERROR},
        {"best tree", "best_tree_rms", RT_STYLE_ERROR},
        {"exact", "exact_rms", RT_STYLE_ERROR},
    }};

static const rt_layout skipped_calls = {"Not audited",
                                        "not_audited",
                                        {
                                            {"reason", "description", RT_STYLE_TEXT},
                                            {"calls by one rank", "calls", RT_STYLE_COUNT},
                                        }};

static const rt_layout decisions = {"",
                                    "decisions",
                                    {
                                        {"bytes", "bytes", RT_STYLE_COUNT},
                                        {"collective", "collective", RT_STYLE_TEXT},
                                        {"ranks", "ranks", RT_STYLE_COUNT},
                                        {"calls", "calls", RT_STYLE_COUNT},
                                        {"choice", "choice", RT_STYLE_TEXT},
                                        {"nearest", "nearest", RT_STYLE_TEXT},
                                        {"time", "time_ratio", RT_STYLE_RATIO},
                                        {"error", "error_ratio", RT_STYLE_RATIO},
                                        {"library setting", "library_choice", RT_STYLE_TEXT},
                                    }};

static const rt_layout front = {
    "The default and the Pareto front of time and error, with 95% intervals",
    "front",
    {
        {"bytes", "bytes", RT_STYLE_COUNT},
        {"algorithm", "name", RT_STYLE_TEXT},
        {"latency", "latency_interval", RT_STYLE_DURATION},
        {"RMS error", "measured_rms", RT_STYLE_ERROR},
        {"over the default", "error_ratio_interval", RT_STYLE_RATIO},
        {"front", "pareto", RT_STYLE_TEXT},
    }};

static const rt_layout correlations = {
    "Between additions, and against the first tree",
    NULL,
    {
        {"", "name", RT_STYLE_TEXT},
        {"cross terms", "cross_term_share", RT_STYLE_PERCENT},
        {"error ratio", "error_ratio", RT_STYLE_RATIO},
        {"paired 95% interval", "error_ratio_interval", RT_STYLE_RATIO},
    }};

static const rt_layout recurrence = {
    "Stochastic rounding against its exact recurrence",
    NULL,
    {
        {"", "name", RT_STYLE_TEXT},
        {"recurrence RMS", "recurrence_rms", RT_STYLE_ERROR},
        {"measured over it", "measured_over_recurrence", RT_STYLE_RATIO},
        {"95% interval", "measured_over_recurrence_interval", RT_STYLE_RATIO},
    }};

static const rt_layout significands = {"the significand law",
                                       "significands",
                                       {
                                           {"significand", "significand", RT_STYLE_FIGURE},
                                           {"additions", "share", RT_STYLE_PERCENT},
                                           {"ν", "nu", RT_STYLE_FIGURE},
                                           {"1/(3z²)", "law_nu", RT_STYLE_FIGURE},
                                           {"ξ² over h²/12", "normalised", RT_STYLE_RATIO},
                                       }};

static const rt_layout designs = {"",
                                  NULL,
                                  {
                                      {"design", "name", RT_STYLE_TEXT},
                                      {"tree", "spec", RT_STYLE_TEXT},
                                      {"Λ1", "lambda1", RT_STYLE_COUNT},
                                      {"Λ2", "lambda2", RT_STYLE_COUNT},
                                      {"height", "height", RT_STYLE_COUNT},
                                      {"error ratio", "error_ratio", RT_STYLE_RATIO},
                                      {"allowed", "meets_limits", RT_STYLE_TEXT},
                                  }};

static const rt_layout design_costs = {
    "The costs; pairwise has the least Λ1 of any tree, and sequential the greatest",
    NULL,
    {
        {"", "name", RT_STYLE_TEXT},
        {"<K,M>", "expected_cost", RT_STYLE_FIGURE},
        {"constant-ν RMS", "predicted_rms_constant_nu", RT_STYLE_ERROR},
        {"RMS exponent", "exponent", RT_STYLE_RATIO},
        {"over entropy", "cost_over_entropy_bound", RT_STYLE_FIGURE},
        {"entropy bracket", "entropy_bracket", RT_STYLE_FIGURE},
    }};

static const rt_layout product_model = {
    "The model",
    NULL,
    {
        {"", "name", RT_STYLE_TEXT},
        {"<K,G>", "expected_cost", RT_STYLE_FIGURE},
        {"ν_p", "nu_product", RT_STYLE_FIGURE},
        {"ν_a", "nu_accumulation", RT_STYLE_FIGURE},
        {"constant-ν RMS", "predicted_rms_constant_nu", RT_STYLE_ERROR},
        {"crossover", "crossover", RT_STYLE_FIGURE},
        {"R_F", "r_f", RT_STYLE_ERROR},
        {"η_F", "eta_f", RT_STYLE_ERROR},
    }};

static const rt_layout slopes = {"",
                                 NULL,
                                 {
                                     {"family", "name", RT_STYLE_TEXT},
                                     {"slope", "slope", RT_STYLE_RATIO},
                                     {"95% interval", "slope_interval", RT_STYLE_RATIO},
                                     {"model's slope", "model_slope", RT_STYLE_RATIO},
                                 }};

static const rt_layout sweep_sizes = {
    "each size",
    "sizes",
    {
        {"leaves", "leaves", RT_STYLE_COUNT},
        {"predicted", "predicted_rms", RT_STYLE_ERROR},
        {"constant-ν", "predicted_rms_constant_nu", RT_STYLE_ERROR},
        {"measured", "measured_rms", RT_STYLE_ERROR},
        {"95% interval", "measured_rms_interval", RT_STYLE_ERROR},
        {"ν_eff", "nu_effective", RT_STYLE_FIGURE},
        {"bias", "bias_fraction", RT_STYLE_PERCENT},
        {"stagnant", "stagnation_share", RT_STYLE_PERCENT},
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
    {"audit", {&sites, &site_calls, &site_errors, &site_trees, &site_alternatives, &skipped_calls}},
};

const rt_layout *const *rt_layouts_of(const json_t *document) {
    static const rt_layout *const of_trees[] = {
        &trees, &model, &errors, &correlations, &recurrence, &significands, &local_shares, NULL};
    for (size_t i = 0; i < RT_LENGTH(commands); i++)
        if (rt_text_is(document, "command", commands[i].command))
            return commands[i].layouts;
    return of_trees;
}
