#include "recover/examination.h"

#include "model/accuracy.h"
#include "recover/observe.h"
#include "recover/size_map.h"

/* How long to measure one algorithm when the user names no number of trials. */
#define DEFAULT_SECONDS 20.0

typedef struct analyst {
    rt_runner *runner;
    const rt_examination *examination;
    const rt_call *call;
    rt_experiment experiment; /* over the reader's leaves: an exscan leaves out the last rank */
    rt_inputs inputs;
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
        RT_TRY(rt_summarize_additions(recovery->forest, &a->experiment, a->examination->places,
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
    const rt_examination *asked = a->examination;
    if (asked->last_element_count > 0)
        return rt_map_sizes(a->runner, a->call, asked->method, asked->first_element_count,
                            asked->last_element_count, result, worst);
    if (recovery->verdict != RT_VERIFIED)
        return RT_OK;
    rt_numbers *differing = &result->other_tree_counts;
    RT_TRY(rt_try_other_counts(a->runner, a->call, recovery->forest,
                               a->examination->longest_element_count, result));
    if (differing->count > 0)
        result->other_tree_at_count = (uint64_t)differing->items[0];
    return RT_OK;
}

rt_status rt_examine(rt_runner *runner, const rt_examination *examination, rt_analyzed *result,
                     rt_recovery *recovery, unsigned *caveats, rt_verdict *worst) {
    analyst a = {runner, examination, &examination->call, *examination->experiment,
                 *examination->experiment->inputs};
    a.experiment.inputs = &a.inputs;
    if (a.inputs.leaves > 0)
        a.inputs.leaves = rt_call_leaves(a.call) * rt_local_terms(&a.experiment);
    rt_set_text(&result->name, rt_runner_subject(runner).name);
    result->leaves = rt_call_leaves(a.call);
    result->count = (uint64_t)a.call->count;
    RT_TRY(rt_recover(runner, a.call, examination->method, recovery));
    RT_TRY(measure(&a, recovery, result, caveats));
    RT_TRY(predict_trees_seen(&a, result));
    RT_TRY(study_lengths(&a, recovery, result, worst));
    *worst = RT_MAX(*worst, result->recovered.verdict);
    return RT_OK;
}
