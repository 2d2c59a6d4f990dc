#include "report/layout.h"

#include <string.h>

// clang-format off
RT_LAYOUT(algorithms, "", RT_EACH_RESULT,
    RT_COLUMN("algorithm", name, TEXT),
    RT_COLUMN("by", component, TEXT),
    RT_COLUMN("shape", shape, TEXT),
    RT_COLUMN("trees", distinct_trees, COUNT),
    RT_COLUMN("Λ1", lambda1, COUNT),
    RT_COLUMN("Λ2", lambda2, COUNT),
    RT_COLUMN("predicted", predicted_rms, ERROR),
    RT_COLUMN("measured", measured_rms, ERROR),
    RT_COLUMN("ratio", measured_over_predicted, RATIO),
    RT_COLUMN("verdict", verdict, TEXT));

RT_LAYOUT(trees, "", RT_EACH_RESULT,
    RT_COLUMN("tree", name, TEXT),
    RT_COLUMN("shape", shape, TEXT),
    RT_COLUMN("leaves", leaves, COUNT),
    RT_COLUMN("Λ1", lambda1, COUNT),
    RT_COLUMN("Λ2", lambda2, COUNT),
    RT_COLUMN("height", height, COUNT),
    RT_COLUMN("predicted", predicted_rms, ERROR),
    RT_COLUMN("measured", measured_rms, ERROR),
    RT_COLUMN("ratio", measured_over_predicted, RATIO));

RT_LAYOUT(model, "The model", RT_EACH_RESULT,
    RT_COLUMN("", name, TEXT),
    RT_COLUMN("√(Λ1/Λ2)", threshold, FIGURE),
    RT_COLUMN("dominant", dominant_term, TEXT),
    RT_COLUMN("<K,M>", expected_cost, FIGURE),
    RT_COLUMN("constant-ν RMS", predicted_rms_constant_nu, ERROR),
    RT_COLUMN("ω-weighted", predicted_rms_weighted, ERROR),
    RT_COLUMN("ν", nu_calibrated, FIGURE),
    RT_COLUMN("ν_eff", nu_effective, FIGURE));

RT_LAYOUT(errors, "The measured error", RT_EACH_RESULT,
    RT_COLUMN("", name, TEXT),
    RT_COLUMN("95% interval", measured_rms_interval, ERROR),
    RT_COLUMN("largest", max_abs_error, ERROR),
    RT_COLUMN("max ulps", max_ulps, FIGURE),
    RT_COLUMN("γ bound", gamma_bound, ERROR),
    RT_COLUMN("bias", bias_fraction, PERCENT),
    RT_COLUMN("stagnant", stagnation_share, PERCENT));

RT_LAYOUT(local_shares, "Local sums and the tree above them", RT_EACH_RESULT,
    RT_COLUMN("", name, TEXT),
    RT_COLUMN("local share", local_share, PERCENT),
    RT_COLUMN("tree's share", collective_share, PERCENT),
    RT_COLUMN("local RMS", measured_local_rms, ERROR),
    RT_COLUMN("tree's RMS", measured_collective_rms, ERROR));

RT_LAYOUT(levels, "Share of the predicted squared error, by the level crossed", RT_EACH_RESULT,
    RT_COLUMN("", name, TEXT),
    RT_COLUMN("host", share_host, PERCENT),
    RT_COLUMN("package", share_package, PERCENT),
    RT_COLUMN("NUMA", share_numa, PERCENT),
    RT_COLUMN("L3", share_l3, PERCENT),
    RT_COLUMN("core", share_core, PERCENT),
    RT_COLUMN("one core", share_none, PERCENT),
    RT_COLUMN("unbound", share_unbound, PERCENT));

RT_LAYOUT(size_map, "trees by message size", RT_KEY(size_map),
    RT_COLUMN("counts", counts, COUNT),
    RT_COLUMN("bytes", bytes, COUNT),
    RT_COLUMN("tree", label, TEXT),
    RT_COLUMN("shape", shape, TEXT),
    RT_COLUMN("trees", distinct_trees, COUNT),
    RT_COLUMN("Λ1", lambda1, COUNT),
    RT_COLUMN("Λ2", lambda2, COUNT),
    RT_COLUMN("by", extraction, TEXT),
    RT_COLUMN("verdict", verdict, TEXT));

RT_LAYOUT(trees_seen, "trees seen over repeated calls", RT_KEY(trees_seen),
    RT_COLUMN("tree", newick, TEXT),
    RT_COLUMN("Λ1", lambda1, COUNT),
    RT_COLUMN("Λ2", lambda2, COUNT),
    RT_COLUMN("constant-ν RMS", predicted_rms_constant_nu, ERROR));

RT_LAYOUT(rank_trees, "element 0's tree on other ranks", RT_KEY(rank_trees),
    RT_COLUMN("rank", rank, COUNT),
    RT_COLUMN("Λ1", lambda1, COUNT),
    RT_COLUMN("Λ2", lambda2, COUNT),
    RT_COLUMN("tree", newick, TEXT));

RT_LAYOUT(sums, "", RT_EACH_RESULT,
    RT_COLUMN("tree", name, TEXT),
    RT_COLUMN("exact", exact_text, EXACT),
    RT_COLUMN("computed", computed_text, EXACT),
    RT_COLUMN("error", error, ERROR),
    RT_COLUMN("ulps", max_ulps, FIGURE));

RT_LAYOUT(sum_details, "The sum in detail", RT_EACH_RESULT,
    RT_COLUMN("", name, TEXT),
    RT_COLUMN("Λ1", lambda1, COUNT),
    RT_COLUMN("Λ2", lambda2, COUNT),
    RT_COLUMN("pᵀKp", expected_cost, FIGURE),
    RT_COLUMN("constant-ν RMS", predicted_rms_constant_nu, ERROR),
    RT_COLUMN("γ bound", gamma_bound, ERROR),
    RT_COLUMN("condition", condition_number, FIGURE),
    RT_COLUMN("stagnant", stagnation_share, PERCENT));

RT_LAYOUT(differences, "", RT_EACH_RESULT,
    RT_COLUMN("name", name, TEXT),
    RT_COLUMN("change", change, TEXT),
    RT_COLUMN("elements", changed_elements, RANGES),
    RT_COLUMN("Λ1", lambda1_change, COUNT),
    RT_COLUMN("Λ2", lambda2_change, COUNT),
    RT_COLUMN("predicted B/A", predicted_ratio, RATIO),
    RT_COLUMN("measured B/A", measured_ratio, RATIO));

RT_LAYOUT(divergences,
    "Sites whose sampled calls differ, and by what share of their results",
    RT_KEY(sites),
    RT_COLUMN("site", name, SITE),
    RT_COLUMN("compared", calls_compared, COUNT),
    RT_COLUMN("differ", calls_differing, COUNT),
    RT_COLUMN("first at call", first_call, COUNT),
    RT_COLUMN("in", differs_in, TEXT),
    RT_COLUMN("by", first_difference, ERROR),
    RT_COLUMN("at most", largest_difference, ERROR),
    RT_COLUMN("at the end", last_difference, ERROR),
    RT_COLUMN("set aside", set_aside, TEXT));

RT_LAYOUT(sites, "", RT_EACH_RESULT,
    RT_COLUMN("site, worst first", name, SITE),
    RT_COLUMN("calls", calls, COUNT),
    RT_COLUMN("digits lost", typical_digits_lost, FIGURE),
    RT_COLUMN("cause", cause, TEXT));

RT_LAYOUT(site_extremes, "The worst sum that is not zero to within rounding", RT_EACH_RESULT,
    RT_COLUMN("site", site, COUNT),
    RT_COLUMN("call", worst_call, COUNT),
    RT_COLUMN("element", worst_element, COUNT),
    RT_COLUMN("ulps", worst_ulps, FIGURE),
    RT_COLUMN("condition", condition_number, FIGURE),
    RT_COLUMN("digits lost", digits_lost, FIGURE));

RT_LAYOUT(site_calls, "The calls", RT_EACH_RESULT,
    RT_COLUMN("site", site, COUNT),
    RT_COLUMN("location", location, TEXT),
    RT_COLUMN("collective", collective, TEXT),
    RT_COLUMN("type", type, TEXT),
    RT_COLUMN("datatype", datatype, TEXT),
    RT_COLUMN("ranks", leaves, COUNT),
    RT_COLUMN("counts", count_ranges, RANGES),
    RT_COLUMN("run time", time_share, PERCENT));

#define COUNTER_COLUMN(field, test, heading) RT_COLUMN(heading, field, COUNT),

RT_LAYOUT(site_errors, "The exact errors of what was sampled", RT_EACH_RESULT,
    RT_COLUMN("site", site, COUNT),
    RT_COLUMN("calls", calls_sampled, COUNT),
    RT_COLUMN("elements", sampled, COUNT),
    RT_COLUMN("RMS", measured_rms, ERROR),
    RT_COLUMN("scaled", scaled_rms, FIGURE),
    RT_COLUMN("largest", max_abs_error, ERROR),
    RT_COLUMN("RMS ulps", rms_ulps, FIGURE),
    RT_COLUMN("max ulps", max_ulps, FIGURE),
    RT_COLUMN("ranks agree", ranks_agree, TEXT),
    RT_EACH_COUNTER_WITH_COLUMN(COUNTER_COLUMN));

RT_LAYOUT(site_trees,
    "The trees of the top sites, and the RMS error of their recorded rows",
    RT_EACH_RESULT,
    RT_COLUMN("site", site, COUNT),
    RT_COLUMN("count", count, COUNT),
    RT_COLUMN("shape", shape, TEXT),
    RT_COLUMN("Λ1", lambda1, COUNT),
    RT_COLUMN("Λ2", lambda2, COUNT),
    RT_COLUMN("rows", recorded_rows, COUNT),
    RT_COLUMN("predicted", predicted_rms, ERROR),
    RT_COLUMN("constant-ν", predicted_rms_constant_nu, ERROR),
    RT_COLUMN("measured", recorded_rms, ERROR),
    RT_COLUMN("verdict", verdict, TEXT));

RT_LAYOUT(site_alternatives, "What other trees would have given on those rows", RT_EACH_RESULT,
    RT_COLUMN("site", site, COUNT),
    RT_COLUMN("ring", ring_rms, ERROR),
    RT_COLUMN("binomial", binomial_rms, ERROR),
    RT_COLUMN("recursive-doubling", recursive_doubling_rms, ERROR),
    RT_COLUMN("best tree", best_tree_rms, ERROR),
    RT_COLUMN("exact", exact_rms, ERROR));

RT_LAYOUT(skipped_calls, "Not audited", RT_KEY(not_audited),
    RT_COLUMN("reason", description, TEXT),
    RT_COLUMN("calls by one rank", calls, COUNT));

#define RANGES_LAYOUT(layout, ...)                                                                 \
    RT_LAYOUT(layout, "The advice for each range of sizes, with time and error over the default's", \
        RT_KEY(ranges),                                                                            \
        RT_COLUMN("bytes", byte_range, COUNT),                                                     \
        RT_COLUMN("call", collective, TEXT),                                                       \
        RT_COLUMN("ranks", ranks, COUNT),                                                          \
        RT_COLUMN("choice", choice, TEXT),                                                         \
        RT_COLUMN("nearest", nearest, TEXT),                                                       \
        RT_COLUMN("time", time_ratio, FACTOR),                                                     \
        RT_COLUMN("error", error_ratio, FACTOR),                                                   \
        RT_COLUMN("its interval", error_ratio_interval, FACTOR),                                   \
        RT_COLUMN("basis", basis, TEXT),                                                           \
        __VA_ARGS__)
RANGES_LAYOUT(ranges, RT_COLUMN("not judged", too_few_rows, TEXT));
RANGES_LAYOUT(ranges_with_settings, RT_COLUMN("library setting", library_choice, TEXT),
              RT_COLUMN("not judged", too_few_rows, TEXT));

RT_LAYOUT(decisions, "Each message size", RT_KEY(decisions),
    RT_COLUMN("bytes", bytes, COUNT),
    RT_COLUMN("collective", collective, TEXT),
    RT_COLUMN("ranks", ranks, COUNT),
    RT_COLUMN("calls", calls, COUNT),
    RT_COLUMN("choice", choice, TEXT),
    RT_COLUMN("nearest", nearest, TEXT),
    RT_COLUMN("time", time_ratio, RATIO),
    RT_COLUMN("error", error_ratio, RATIO),
    RT_COLUMN("basis", basis, TEXT),
    RT_COLUMN("library setting", library_choice, TEXT),
    RT_COLUMN("not judged", too_few_rows, TEXT),
    RT_COLUMN("as promised", holds, TEXT));

RT_LAYOUT(front,
    "The default and the Pareto front of time and error, with 95% intervals",
    RT_KEY(front),
    RT_COLUMN("bytes", bytes, COUNT),
    RT_COLUMN("algorithm", name, TEXT),
    RT_COLUMN("latency", latency_interval, DURATION),
    RT_COLUMN("RMS error", measured_rms, ERROR),
    RT_COLUMN("over the default", error_ratio_interval, RATIO),
    RT_COLUMN("front", pareto, TEXT));

RT_LAYOUT(correlations, "Between additions, and against the first tree", RT_EACH_RESULT,
    RT_COLUMN("", name, TEXT),
    RT_COLUMN("cross terms", cross_term_share, PERCENT),
    RT_COLUMN("error ratio", error_ratio, RATIO),
    RT_COLUMN("paired 95% interval", error_ratio_interval, RATIO));

RT_LAYOUT(recurrence, "Stochastic rounding against its exact recurrence", RT_EACH_RESULT,
    RT_COLUMN("", name, TEXT),
    RT_COLUMN("recurrence RMS", recurrence_rms, ERROR),
    RT_COLUMN("measured over it", measured_over_recurrence, RATIO),
    RT_COLUMN("95% interval", measured_over_recurrence_interval, RATIO));

RT_LAYOUT(significands, "the significand law", RT_KEY(significands),
    RT_COLUMN("significand", significand, FIGURE),
    RT_COLUMN("additions", share, PERCENT),
    RT_COLUMN("ν", nu, FIGURE),
    RT_COLUMN("1/(3z²)", law_nu, FIGURE),
    RT_COLUMN("ξ² over h²/12", normalised, RATIO));

RT_LAYOUT(designs, "", RT_EACH_RESULT,
    RT_COLUMN("design", name, TEXT),
    RT_COLUMN("tree", spec, TEXT),
    RT_COLUMN("Λ1", lambda1, COUNT),
    RT_COLUMN("Λ2", lambda2, COUNT),
    RT_COLUMN("height", height, COUNT),
    RT_COLUMN("error ratio", error_ratio, RATIO),
    RT_COLUMN("allowed", meets_limits, TEXT));

RT_LAYOUT(design_costs,
    "The costs; pairwise has the least Λ1 of any tree, and sequential the greatest",
    RT_EACH_RESULT,
    RT_COLUMN("", name, TEXT),
    RT_COLUMN("<K,M>", expected_cost, FIGURE),
    RT_COLUMN("constant-ν RMS", predicted_rms_constant_nu, ERROR),
    RT_COLUMN("RMS exponent", exponent, RATIO),
    RT_COLUMN("over entropy", cost_over_entropy_bound, FIGURE),
    RT_COLUMN("entropy bracket", entropy_bracket, FIGURE));

RT_LAYOUT(product_model, "The model", RT_EACH_RESULT,
    RT_COLUMN("", name, TEXT),
    RT_COLUMN("<K,G>", expected_cost, FIGURE),
    RT_COLUMN("ν_p", nu_product, FIGURE),
    RT_COLUMN("ν_a", nu_accumulation, FIGURE),
    RT_COLUMN("constant-ν RMS", predicted_rms_constant_nu, ERROR),
    RT_COLUMN("crossover", crossover, FIGURE),
    RT_COLUMN("R_F", r_f, ERROR),
    RT_COLUMN("η_F", eta_f, ERROR));

RT_LAYOUT(slopes, "", RT_EACH_RESULT,
    RT_COLUMN("family", name, TEXT),
    RT_COLUMN("slope", slope, RATIO),
    RT_COLUMN("95% interval", slope_interval, RATIO),
    RT_COLUMN("model's slope", model_slope, RATIO));

RT_LAYOUT(sweep_sizes, "each size", RT_KEY(sizes),
    RT_COLUMN("leaves", leaves, COUNT),
    RT_COLUMN("predicted", predicted_rms, ERROR),
    RT_COLUMN("constant-ν", predicted_rms_constant_nu, ERROR),
    RT_COLUMN("measured", measured_rms, ERROR),
    RT_COLUMN("95% interval", measured_rms_interval, ERROR),
    RT_COLUMN("ν_eff", nu_effective, FIGURE),
    RT_COLUMN("bias", bias_fraction, PERCENT),
    RT_COLUMN("stagnant", stagnation_share, PERCENT));

/* The heading of the stable digits says what was varied, since no other cause was. */
#define WATCHED_LAYOUT(layout, title, stable_heading)                                              \
    RT_LAYOUT(layout, title, RT_EACH_RESULT,                                                       \
        RT_COLUMN("value", name, TEXT),                                                            \
        RT_COLUMN("baseline", baseline, READING),                                                  \
        RT_COLUMN("spread", spread, ERROR),                                                        \
        RT_COLUMN(stable_heading, stable_digits, COUNT),                                           \
        RT_COLUMN("printed", printed_digits, COUNT),                                               \
        RT_COLUMN("verdict", verdict, TEXT),                                                       \
        RT_COLUMN("moved by", moved_by, TEXT),                                                     \
        RT_COLUMN("tolerated", within_tolerance, TEXT))
WATCHED_LAYOUT(watched, "The values, with only the order of MPI's reductions varied", "order-stable digits");
WATCHED_LAYOUT(watched_at_scale, "The values, with only MPI's reductions given the errors of a larger job",
               "forecast-stable digits");
WATCHED_LAYOUT(watched_across, "The values, across all that was varied", "stable digits");

RT_LAYOUT(written, "The files that the job wrote", RT_KEY(files),
    RT_COLUMN("file", name, TEXT),
    RT_COLUMN("compared by", compared_by, TEXT),
    RT_COLUMN("largest relative move", relative_move, ERROR),
    RT_COLUMN("verdict", verdict, TEXT),
    RT_COLUMN("moved by", moved_by, TEXT),
    RT_COLUMN("tolerated", within_tolerance, TEXT));

RT_LAYOUT(culprits, "The sites that move the answer", RT_KEY(culprits),
    RT_COLUMN("site", name, SITE),
    RT_COLUMN("calls", calls, COUNT),
    RT_COLUMN("relative move", effect, ERROR));

RT_LAYOUT(run_log, "The runs", RT_KEY(run_log),
    RT_COLUMN("run", name, TEXT),
    RT_COLUMN("status", status, COUNT),
    RT_COLUMN("hung", hung, TEXT),
    RT_COLUMN("time", seconds, DURATION),
    RT_COLUMN("output", folder, TEXT));
// clang-format on

#define LAYOUTS(...) ((const rt_layout *const[]){__VA_ARGS__, NULL})

/* The commands that are not here, `score` and `measure`, show the tables of trees. */
static const struct {
    const char *command;
    const rt_layout *const *layouts;
} commands[] = {
    {"analyze", LAYOUTS(&algorithms, &size_map, &model, &errors, &recurrence, &local_shares,
                        &levels, &trees_seen, &rank_trees)},
    {"tune", LAYOUTS(&decisions, &front)},
    {"design", LAYOUTS(&designs, &design_costs)},
    {"gemm", LAYOUTS(&trees, &product_model, &errors, &recurrence)},
    {"sweep", LAYOUTS(&slopes, &sweep_sizes)},
    {"sum", LAYOUTS(&sums, &sum_details, &local_shares)},
    {"diff", LAYOUTS(&differences, &divergences)},
    {"sensitivity", LAYOUTS(&watched, &culprits, &written, &run_log)},
    {"audit", LAYOUTS(&sites, &site_calls, &site_errors, &site_extremes, &site_trees,
                      &site_alternatives, &skipped_calls)},
};

const rt_layout *const *rt_layouts_of(const json_t *document) {
    static const rt_layout *const of_trees[] = {
        &trees, &model, &errors, &correlations, &recurrence, &significands, &local_shares, NULL};
    static const rt_layout *const at_scale[] = {&watched_at_scale, &culprits, &written, &run_log,
                                                NULL};
    static const rt_layout *const across[] = {&watched_across, &culprits, &written, &run_log, NULL};
    static const rt_layout *const by_range[] = {&ranges, &decisions, &front, NULL};
    static const rt_layout *const with_settings[] = {&ranges_with_settings, &decisions, &front,
                                                     NULL};
    RT_EACH (range, rt_get(document, RT_KEY(ranges))) {
        const json_t *setting = rt_get(range, RT_KEY(library_choice));
        if (setting && !json_equal(setting, rt_get(range, RT_KEY(choice))))
            return with_settings;
    }
    if (rt_get(document, RT_KEY(ranges)))
        return by_range;
    RT_EACH (mover, rt_get(document, RT_KEY(varied)))
        if (json_is_string(mover) &&
            strcmp(json_string_value(mover), rt_mover_names[RT_ORDER]) != 0)
            return across;
    if (rt_get(document, RT_KEY(at_ranks)))
        return at_scale;
    for (size_t i = 0; i < RT_LENGTH(commands); i++)
        if (rt_text_is(document, RT_KEY(command), commands[i].command))
            return commands[i].layouts;
    return of_trees;
}

bool rt_is_detail(const json_t *document, const rt_layout *layout) {
    bool wants_levels = rt_get(rt_get(document, RT_KEY(environment)), RT_KEY(topology));
    return layout == &run_log || layout == &decisions ||
           (layout == &front && rt_get(document, RT_KEY(whole_job))) ||
           (rt_text_is(document, RT_KEY(command), "analyze") &&
            (layout == &model || layout == &errors || (layout == &levels && !wants_levels)));
}
