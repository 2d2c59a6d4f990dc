#include "recover/analysis.h"

#include "base/progress.h"
#include "model/accuracy.h"
#include "recover/extract.h"
#include "recover/fallback.h"
#include "recover/observe.h"
#include "recover/size_map.h"

#include <ctype.h>
#include <inttypes.h>
#include <limits.h>

/* How long to measure one algorithm when the user names no number of trials. */
#define DEFAULT_SECONDS 20.0

typedef struct analyst {
    rt_runner *runner;
    const rt_analysis *analysis;
    const rt_call *call;
    rt_experiment experiment; /* over the reader's leaves: an exscan leaves out the last rank */
    rt_inputs inputs;
    rt_signature_cache cache;
} analyst;

static rt_status measure(analyst *a, rt_recovery *recovery, rt_analyzed *result,
                         unsigned *caveats) {
    size_t leaves = rt_call_leaves(a->call);
    uint64_t planned = rt_planned_trials(&a->experiment, leaves);
    bool may_stop = a->experiment.trials == 0 && a->inputs.law != RT_RECORDED &&
                    a->experiment.rounding == RT_NEAREST;
    RT_OWNED rt_tally *tally = NULL;
    RT_TRY(RT_NEW(tally, 1));
    if (a->experiment.rounding == RT_NEAREST)
        RT_TRY(rt_observe(a->runner, a->call, &a->experiment, recovery->forest, planned,
                          may_stop ? DEFAULT_SECONDS : 0, tally));
    else if (recovery->forest)
        RT_TRY(rt_tally_forest(&a->experiment, recovery->forest, leaves, tally));
    RT_TRY(rt_reconsider(a->runner, a->call, tally, recovery));
    RT_TRY(rt_summarize_recovery(a->call, recovery, &result->recovered, &result->notes));

    rt_accuracy accuracy;
    RT_TRY(rt_calibrate_and_assess(&a->experiment, recovery->forest, leaves, tally, &accuracy));
    rt_summarize_accuracy(&a->experiment, &accuracy, result->recovered.forest.threshold,
                          &result->accuracy, &result->notes);
    *caveats = accuracy.caveats;
    if (may_stop && tally->trials + tally->nan_trials + tally->infinite_trials < planned)
        rt_add_note(
            &result->notes,
            "Stopped early to save time; --trials or a larger --count narrows the interval.");
    if (a->experiment.rounding == RT_STOCHASTIC)
        rt_add_note(
            &result->notes,
            "MPI rounds to nearest, so these errors come from replaying the verified trees.");
    if (recovery->forest)
        RT_TRY(rt_summarize_additions(recovery->forest, &a->experiment, a->analysis->places,
                                      &result->recovered.forest, &result->levels));
    return RT_OK;
}

/* A nondeterministic call has no one error, so this predicts that of each tree that was seen. */
static rt_status predict_trees_seen(analyst *a, rt_analyzed *result) {
    double *range = result->predicted_rms_range;
    for (size_t i = 0; i < result->recovered.trees_seen.count; i++) {
        rt_seen_tree *seen = &result->recovered.trees_seen.items[i];
        RT_OWNED_BY(rt_tree) *tree = NULL;
        RT_OWNED_BY(rt_forest) *forest = NULL;
        rt_accuracy accuracy;
        RT_TRY(rt_tree_from_newick(seen->tree.newick, &tree));
        RT_TRY(rt_forest_of_tree(tree, &forest));
        RT_TRY(
            rt_assess(&(rt_evidence){&a->experiment, forest, tree->leaves, NULL, NULL}, &accuracy));
        seen->predicted_rms_constant_nu = accuracy.predicted_rms_constant_nu;
        range[0] = fmin(range[0], accuracy.predicted_rms_constant_nu);
        range[1] = fmax(range[1], accuracy.predicted_rms_constant_nu);
    }
    if (!isnan(range[0]))
        rt_add_note(&result->notes,
                    "Over the trees seen, the predicted RMS error runs from %.2e to %.2e.",
                    range[0], range[1]);
    return RT_OK;
}

/* Maps the trees over --sizes if that was given, and else tries the verified trees at other
 * element counts. */
static rt_status study_lengths(analyst *a, const rt_recovery *recovery, rt_analyzed *result,
                               rt_verdict *worst) {
    const rt_analysis *analysis = a->analysis;
    if (analysis->last_element_count > 0)
        return rt_map_sizes(a->runner, a->call, analysis->method, analysis->first_element_count,
                            analysis->last_element_count, result, worst);
    if (recovery->verdict != RT_VERIFIED)
        return RT_OK;
    rt_numbers *differing = &result->other_tree_counts;
    RT_TRY(rt_try_other_counts(a->runner, a->call, recovery->forest,
                               a->analysis->longest_element_count, result));
    if (differing->count > 0)
        result->other_tree_at_count = (uint64_t)differing->items[0];
    return RT_OK;
}

static rt_status save_traces(analyst *a, const char *name, size_t order,
                             const rt_recovery *recovery) {
    rt_trace_header header = {.order = order,
                              .verified = recovery->verdict == RT_VERIFIED &&
                                          recovery->extraction == RT_EXTRACT_TRACE};
    char safe_name[sizeof header.name] = "";
    for (size_t i = 0; name[i]; i++) {
        header.name[i] = iscntrl((unsigned char)name[i]) ? '?' : name[i];
        safe_name[i] = isalnum((unsigned char)name[i]) || name[i] == '_' ? name[i] : '-';
    }
    char folder[PATH_MAX + sizeof safe_name];
    snprintf(folder, sizeof folder, "%s/%s", a->analysis->trace_folder, safe_name);
    return rt_save_traces(a->runner, a->call, header, folder);
}

static rt_status analyze_one(analyst *a, const rt_algorithm *algorithm, size_t order,
                             rt_analyzed *result, rt_recovery *recovery, unsigned *caveats,
                             rt_verdict *worst) {
    rt_progress_task("%s", algorithm->name);
    rt_set_text(&result->name, algorithm->name);
    result->leaves = rt_call_leaves(a->call);
    result->count = (uint64_t)a->call->count;
    RT_TRY(rt_runner_select(a->runner, a->call->collective, algorithm));
    RT_TRY(rt_recover(a->runner, a->call, a->analysis->method, recovery));
    RT_TRY(measure(a, recovery, result, caveats));
    RT_TRY(predict_trees_seen(a, result));
    RT_TRY(study_lengths(a, recovery, result, worst));
    if (a->analysis->trace_folder && !rt_algorithm_is_exact(algorithm))
        RT_TRY(save_traces(a, algorithm->name, order, recovery));
    *worst = RT_MAX(*worst, recovery->verdict);
    return rt_check_forcing(&a->cache, algorithm, &result->forcing, &result->notes);
}

/* Points the latest result to the first earlier one with the same verified trees, if there is
 * one. */
static void note_same_trees(const rt_recovery *recoveries, size_t latest, rt_analyzed *results,
                            const rt_algorithm *algorithms) {
    rt_analyzed *result = &results[latest];
    for (size_t i = 0;
         i < latest && recoveries[latest].verdict == RT_VERIFIED && recoveries[latest].forest;
         i++) {
        if (recoveries[i].verdict != RT_VERIFIED || !recoveries[i].forest ||
            !rt_forest_equal(recoveries[i].forest, recoveries[latest].forest))
            continue;
        rt_set_text(&result->same_as, algorithms[i].name);
        rt_add_note(&result->notes,
                    "At count %" PRIu64 " it has the same trees as %s, and so the same bits.",
                    result->count, algorithms[i].name);
        return;
    }
}

rt_status rt_analyze(rt_runner *runner, const rt_analysis *analysis, const rt_algorithm *algorithms,
                     size_t count, rt_analysis_result *outcome, unsigned *caveats,
                     rt_verdict *worst) {
    analyst a = {runner,
                 analysis,
                 &analysis->call,
                 *analysis->experiment,
                 *analysis->experiment->inputs,
                 {.runner = runner, .call = &analysis->call, .available = analysis->available}};
    a.experiment.inputs = &a.inputs;
    if (a.inputs.leaves > 0)
        a.inputs.leaves = rt_call_leaves(a.call) * rt_local_terms(&a.experiment);
    RT_OWNED rt_recovery *recoveries = NULL;
    RT_TRY(RT_NEW(recoveries, count));
    RT_TRY(rt_runner_share_inputs(runner, analysis->experiment));

    rt_status status = RT_OK;
    *worst = RT_VERIFIED;
    for (size_t i = 0; i < count && status == RT_OK; i++) {
        rt_analyzed *result;
        status = RT_APPEND_RECORD(rt_analyzed, outcome->results, result);
        if (status == RT_OK)
            status = analyze_one(&a, &algorithms[i], i, result, &recoveries[i], &caveats[i], worst);
        if (status == RT_OK)
            note_same_trees(recoveries, i, outcome->results.items, algorithms);
        else
            rt_set_error("%s: %s", algorithms[i].name, rt_last_error());
    }
    for (size_t i = 0; i < count; i++)
        rt_recovery_clear(&recoveries[i]);
    return status;
}
