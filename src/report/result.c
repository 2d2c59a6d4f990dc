#include "report/result.h"

#include <roundtree/kernel.h>

#include "model/inputs.h"
#include "tree/shape.h"

#include <inttypes.h>
#include <stdarg.h>

json_t *rt_document_new(const char *command) {
    return json_pack("{si ss s{ss ss} s[]}", "format_version", RT_FORMAT_VERSION, "command",
                     command, "environment", "roundtree", rt_version(), "kernel", rt_kernel_name(),
                     "results");
}

json_t *rt_result_new(json_t *document, const char *name) {
    json_t *result = rt_append(document, "results", json_object());
    rt_put_text(result, "name", name);
    return result;
}

void rt_note(json_t *object, const char *format, ...) {
    char text[2 * RT_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    RT_OWNED_BY(json_t) *note = rt_json_text(text);
    RT_EACH (earlier, rt_get(object, "notes"))
        if (json_equal(earlier, note))
            return;
    rt_append(object, "notes", json_incref(note));
}

/* Many JSON readers stop at 2^63, so past that the digits are given as text beside a double. */
static void put_lambda2(json_t *object, rt_uint128 lambda2) {
    const uint64_t split = UINT64_C(1000000000000000000);
    if (lambda2 <= INT64_MAX) {
        rt_put_count(object, "lambda2", (uint64_t)lambda2);
        return;
    }
    rt_put_number(object, "lambda2", (double)lambda2);
    rt_put_text(object, "lambda2_exact",
                rt_phrase_of("%" PRIu64 "%018" PRIu64, (uint64_t)(lambda2 / split),
                             (uint64_t)(lambda2 % split))
                    .text);
}

static rt_status put_newick(json_t *object, const rt_tree *tree) {
    RT_OWNED char *newick = NULL;
    RT_TRY(rt_tree_to_newick(tree, &newick));
    rt_put_text(object, "newick", newick);
    return RT_OK;
}

rt_status rt_describe_statistics(json_t *object, const rt_tree *tree) {
    const char *shape;
    RT_TRY(rt_tree_shape(tree, &shape));
    rt_put_text(object, "shape", shape);
    rt_put_count(object, "lambda1", tree->stats.lambda1);
    put_lambda2(object, tree->stats.lambda2);
    rt_put_count(object, "height", tree->stats.height);
    return RT_OK;
}

rt_status rt_describe_tree(json_t *object, const rt_tree *tree) {
    if (tree->leaves <= RT_MAX_SAVED_LEAVES)
        RT_TRY(put_newick(object, tree));
    return rt_describe_statistics(object, tree);
}

static rt_status put_means(json_t *result, const rt_forest *forest) {
    const rt_tree_stats first = forest->kinds[0].tree->stats;
    long double lambda1 = 0;
    long double lambda2 = 0;
    long double height = 0;
    long double elements = 0;
    bool differ = false;
    for (size_t i = 0; i < forest->kind_count; i++) {
        const rt_kind *kind = &forest->kinds[i];
        if (!kind->tree)
            continue;
        const rt_tree_stats stats = kind->tree->stats;
        differ |= stats.lambda1 != first.lambda1 || stats.lambda2 != first.lambda2 ||
                  stats.height != first.height;
        lambda1 += (long double)stats.lambda1 * kind->elements;
        lambda2 += (long double)stats.lambda2 * kind->elements;
        height += (long double)stats.height * kind->elements;
        elements += kind->elements;
    }
    RT_TRY(rt_describe_statistics(result, forest->kinds[0].tree));
    if (differ) {
        rt_put_text(result, "shape", "mixed");
        rt_put_number(result, "lambda1", (double)(lambda1 / elements));
        rt_put_number(result, "lambda2", (double)(lambda2 / elements));
        rt_put_number(result, "height", (double)(height / elements));
        json_object_del(result, "lambda2_exact");
    }
    rt_put_number(result, "threshold", (double)sqrtl(lambda1 / lambda2));
    return RT_OK;
}

static rt_status put_trees(json_t *result, const rt_forest *forest, size_t components) {
    RT_OWNED_BY(json_t) *by_kind = json_array();
    for (size_t i = 0; i < forest->kind_count; i++) {
        const rt_tree *tree = forest->kinds[i].tree;
        json_t *entry = tree ? json_incref(rt_append(result, "trees", json_object())) : json_null();
        json_array_append_new(by_kind, entry);
        if (tree)
            RT_TRY(put_newick(entry, tree));
    }
    for (size_t i = 0; i < forest->run_count; i++) {
        rt_run run = forest->runs[i];
        if (forest->kinds[run.kind].tree)
            rt_append_range(json_array_get(by_kind, run.kind), "elements", run.first / components,
                            run.last / components);
    }
    return RT_OK;
}

rt_status rt_describe_forest(json_t *result, const rt_forest *forest, size_t components) {
    size_t leaves = forest->kinds[0].tree->leaves;
    size_t kept = rt_forest_tree_count(forest);
    rt_put_count(result, "leaves", leaves);
    RT_TRY(put_means(result, forest));
    rt_put_count(result, "distinct_trees", forest->kind_count);
    if (kept < forest->kind_count) {
        rt_put_count(result, "trees_kept", kept);
        rt_note(result,
                "Kept %zu of its %zu trees, spread evenly; the statistics are theirs. "
                "--max-trees keeps more.",
                kept, forest->kind_count);
    }
    return leaves <= RT_MAX_SAVED_LEAVES ? put_trees(result, forest, components) : RT_OK;
}

/* Λ2 dominates when |μ|/τ > sqrt(Λ1/Λ2). A leaf that sums n terms has mean nμ and variance nτ². */
static void put_dominant_term(json_t *result, const rt_experiment *experiment) {
    long double mean;
    long double variance;
    double threshold = rt_get_number(result, "threshold");
    if (isnan(threshold) || !rt_inputs_iid_moments(experiment->inputs, &mean, &variance))
        return;
    long double terms = experiment->local ? experiment->local->leaves : 1;
    bool mean_dominates = terms * mean * mean > variance * threshold * threshold;
    rt_put_text(result, "dominant_term", mean_dominates ? "lambda2" : "lambda1");
}

void rt_describe_recurrence(json_t *result, double recurrence_rms) {
    rt_put_number(result, "recurrence_rms", recurrence_rms);
    rt_put_number(result, "measured_over_recurrence",
                  rt_get_number(result, "measured_rms") / recurrence_rms);
    rt_put_interval(result, "measured_over_recurrence_interval",
                    (double[]){rt_get_item(result, "measured_rms_interval", 0) / recurrence_rms,
                               rt_get_item(result, "measured_rms_interval", 1) / recurrence_rms});
}

void rt_describe_accuracy(json_t *result, const rt_experiment *experiment,
                          const rt_accuracy *accuracy) {
    put_dominant_term(result, experiment);
    rt_put_number(result, "expected_cost", accuracy->expected_cost);
    rt_put_number(result, "local_share", accuracy->local_share);
    rt_put_number(result, "collective_share", 1 - accuracy->local_share);
    rt_put_number(result, "predicted_rms", accuracy->predicted_rms);
    rt_put_number(result, "predicted_rms_constant_nu", accuracy->predicted_rms_constant_nu);
    rt_put_number(result, "predicted_rms_weighted", accuracy->predicted_rms_weighted);
    rt_put_number(result, "nu_calibrated", accuracy->nu_calibrated);
    if (accuracy->trials + accuracy->nan_trials + accuracy->infinite_trials > 0) {
        rt_put_count(result, "trials", accuracy->trials);
        rt_put_count(result, "nan_trials", accuracy->nan_trials);
        rt_put_count(result, "infinite_trials", accuracy->infinite_trials);
    }
    rt_put_number(result, "measured_rms", accuracy->measured_rms);
    rt_put_interval(result, "measured_rms_interval", accuracy->measured_rms_interval);
    rt_put_number(result, "measured_over_predicted",
                  accuracy->measured_rms / accuracy->predicted_rms);
    rt_put_number(result, "measured_local_rms", accuracy->measured_local_rms);
    rt_put_number(result, "measured_collective_rms", accuracy->measured_collective_rms);
    rt_put_number(result, "mean_error", accuracy->mean_error);
    rt_put_number(result, "max_abs_error", accuracy->max_abs_error);
    rt_put_number(result, "max_ulps", accuracy->max_ulps);
    rt_put_number(result, "nu_effective", accuracy->nu_effective);
    rt_put_number(result, "bias_fraction", accuracy->bias_fraction);
    rt_put_number(result, "stagnation_share", accuracy->stagnation_share);
    rt_put_number(result, "cross_term_share", accuracy->cross_term_share);
    rt_put_number(result, "gamma_bound", accuracy->gamma_bound);
    rt_describe_recurrence(result, accuracy->recurrence_rms);
    if (accuracy->nan_trials + accuracy->infinite_trials > 0)
        rt_note(result, "%" PRIu64 " sum%s gave NaN and %" PRIu64 " gave infinity.",
                accuracy->nan_trials, rt_plural(accuracy->nan_trials), accuracy->infinite_trials);
    rt_note_caveats(result, accuracy->caveats);
}

void rt_note_caveats(json_t *result, unsigned caveats) {
    for (unsigned caveat = 1; caveat <= caveats; caveat <<= 1)
        if (caveats & caveat)
            rt_note(result, "%s", rt_caveat_text((rt_caveat)caveat));
}

rt_phrase rt_ranges_text(const json_t *ranges) {
    enum { MOST_SHOWN = 8 };
    rt_phrase text = {""};
    RT_EACH (range, ranges) {
        if (range_index == MOST_SHOWN) {
            rt_phrase_list(&text, "...");
            break;
        }
        json_int_t first = json_integer_value(json_array_get(range, 0));
        json_int_t last = json_integer_value(json_array_get(range, 1));
        rt_phrase_list(&text, (first == last ? rt_phrase_of("%lld", first)
                                             : rt_phrase_of("%lld-%lld", first, last))
                                  .text);
    }
    return text;
}

rt_phrase rt_tree_caption(const json_t *result, const json_t *entry) {
    rt_phrase caption = rt_phrase_of("%.200s", rt_get_text(result, "name"));
    if (rt_get_number(result, "count") > 1)
        rt_phrase_append(&caption, ", elements %s", rt_ranges_text(rt_get(entry, "elements")).text);
    return caption;
}

const char *rt_first_newick(const json_t *result) {
    return rt_get_text(json_array_get(rt_get(result, "trees"), 0), "newick");
}
