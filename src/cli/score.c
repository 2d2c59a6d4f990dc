/* `score`, and `measure`, which is `score` with replay. */
#include "base/progress.h"
#include "cli/commands.h"
#include "cli/inputs.h"
#include "conclusions/comparison.h"
#include "document/tree_source.h"
#include "model/accuracy.h"
#include "model/bootstrap.h"
#include "model/significands.h"

static rt_status add_significands(const rt_tree *tree, const rt_experiment *experiment,
                                  json_t *result) {
    rt_significands found;
    RT_REQUIRE(!experiment->local && experiment->rounding == RT_NEAREST,
               "--diagnostics goes with neither --local nor stochastic rounding");
    RT_TRY(rt_study_significands(tree, experiment, &found));
    for (size_t i = 0; i < RT_SIGNIFICAND_BINS; i++) {
        json_t *bin = rt_append(result, RT_KEY(significands), json_object());
        rt_put_interval(bin, RT_KEY(significand),
                        (double[]){1 + (double)i / RT_SIGNIFICAND_BINS,
                                   1 + (double)(i + 1) / RT_SIGNIFICAND_BINS});
        rt_put_number(bin, RT_KEY(share), found.bins[i].share);
        rt_put_number(bin, RT_KEY(normalised), found.bins[i].normalised);
        rt_put_number(bin, RT_KEY(nu), found.bins[i].nu);
        rt_put_number(bin, RT_KEY(law_nu), found.bins[i].law_nu);
    }
    return RT_OK;
}

/* What the command keeps while it goes through its trees. */
typedef struct scoring {
    cli_job *job;
    const rt_forest_list *trees;
    const rt_experiment *experiment;
    bool replay;           /* whether to measure the errors as well as predict them */
    rt_tally *tallies;     /* under `replay`: the first tree's errors, then the latest one's */
    rt_compared *compared; /* one for each tree */
} scoring;

static size_t leaves_of(const rt_named_forest *item) {
    return item->forest->kinds[0].tree->leaves;
}

/* Trees with equally many leaves get the same inputs, so their errors can be compared in pairs. */
static void compare_with_first(const scoring *s, size_t index, json_t *result) {
    const rt_tally *first = &s->tallies[0];
    const rt_tally *own = &s->tallies[1];
    if (leaves_of(&s->trees->items[index]) != leaves_of(&s->trees->items[0]) ||
        own->trials != first->trials || own->trials < RT_LEAST_ROWS)
        return;
    rt_compared *compared = &s->compared[index];
    rt_paired_ratio_interval(own, first, s->job->options.seed, compared->error_ratio_interval);
    if (isfinite(compared->measured_rms) && isfinite(s->compared[0].measured_rms))
        rt_put_number(result, RT_KEY(error_ratio),
                      compared->measured_rms / s->compared[0].measured_rms);
    rt_put_interval(result, RT_KEY(error_ratio_interval), compared->error_ratio_interval);
}

static rt_status add_result(const scoring *s, size_t index) {
    const rt_named_forest *item = &s->trees->items[index];
    const rt_forest *forest = item->forest;
    rt_tally *measured = NULL;
    rt_progress_task("%s", item->name.text);
    if (s->replay) {
        measured = memset(&s->tallies[index > 0], 0, sizeof *measured);
        RT_TRY(rt_tally_forest(s->experiment, forest, leaves_of(item), measured));
    }
    rt_accuracy accuracy;
    RT_TRY(rt_calibrate_and_assess(s->experiment, forest, leaves_of(item), measured, &accuracy));

    RT_SCOPED_RECORD(rt_accuracy_summary, summary);
    json_t *result = rt_result_new(s->job->document, item->name.text);
    if (item->is_vector)
        rt_put_count(result, RT_KEY(count), forest->elements / item->components);
    RT_TRY(rt_describe_forest(result, forest, item->components, s->experiment));
    RT_TRY(rt_describe_accuracy(result, s->experiment, &accuracy, &summary));
    s->compared[index] = rt_compared_from(item->name.text, &summary, accuracy.caveats);
    if (item->unverified)
        rt_note(result, "These trees did not match MPI_SUM when they were saved.");
    if (s->replay && index > 0)
        compare_with_first(s, index, result);
    if (s->job->options.diagnostics)
        RT_TRY(add_significands(forest->kinds[0].tree, s->experiment, result));
    return RT_OK;
}

/* Writes the tree's ancestor kernel, the paper's matrix K, as CSV. */
static rt_status write_ancestor_kernel(FILE *out, const void *content) {
    const rt_tree *tree = content;
    size_t k = tree->leaves;
    RT_OWNED uint32_t *kernel = NULL;
    RT_TRY(RT_NEW(kernel, k <= RT_MAX_KERNEL_LEAVES ? k * k : 0));
    RT_TRY(rt_tree_kernel(tree, kernel));
    for (size_t i = 0; i < k; i++)
        for (size_t j = 0; j < k; j++)
            fprintf(out, "%u%c", kernel[i * k + j], j + 1 < k ? ',' : '\n');
    return RT_OK;
}

static rt_status score_trees(cli_job *job, bool replay) {
    RT_SCOPED_FOREST_LIST list = {0};
    RT_TRY(rt_read_forests(job->options.operands[0], job->options.max_trees, &list));
    for (size_t i = 1; i < job->options.operand_count; i++)
        RT_TRY(rt_read_forests(job->options.operands[i], job->options.max_trees, &list));
    CLI_SCOPED_INPUTS inputs = {0};
    RT_TRY(cli_load_inputs(job, leaves_of(&list.items[0]), &inputs));
    RT_REQUIRE(!job->options.kernel || list.count == 1, "--kernel takes one tree, not %zu",
               list.count);
    if (job->options.kernel)
        RT_TRY(rt_write_file(job->options.kernel, write_ancestor_kernel,
                             list.items[0].forest->kinds[0].tree));
    RT_OWNED rt_tally *tallies = NULL;
    RT_OWNED rt_compared *compared = NULL;
    RT_TRY(RT_NEW(tallies, 2));
    RT_TRY(RT_NEW(compared, list.count));
    const scoring s = {job, &list, &inputs.experiment, replay, tallies, compared};
    for (size_t i = 0; i < list.count; i++)
        RT_TRY_AT(rt_phrase_of("%.60s", list.items[i].name.text).text, add_result(&s, i));
    rt_put_text(job->document, RT_KEY(title),
                rt_phrase_of("RMS error of %s sums of %s", rt_format_name(inputs.experiment.format),
                             inputs.description.text)
                    .text);
    rt_conclusion conclusion = rt_conclude_comparison(compared, list.count);
    rt_describe_conclusion(job->document, &conclusion);
    return RT_OK;
}

static rt_status score(cli_job *job) {
    return score_trees(job, false);
}

static rt_status measure(cli_job *job) {
    return score_trees(job, true);
}

const cli_command cli_score = {
    .name = "score",
    .operands = "TREE...",
    .summary = "give trees' statistics and predicted error",
    .description = "Gives each tree's Λ1, Λ2 and height, and its predicted RMS error, both with a "
                   "calibrated ν and with a constant one. " CLI_TREE_HELP,
    .example = "roundtree score sequential:4096 pairwise:4096 --dist normal:1,1",
    .flags = CLI_INPUT_FLAGS "rounding kernel max-trees" CLI_TREE_OUTPUT_FLAGS,
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .run = score,
};

const cli_command cli_measure = {
    .name = "measure",
    .operands = "TREE...",
    .summary = "replay trees, and set the exact error beside the prediction",
    .description = "Does what score does, then adds the inputs along each tree and measures the "
                   "error against the exact sum. " CLI_TREE_HELP,
    .example = "roundtree measure sequential:1024 pairwise:1024 --dist uniform:0,1 --type f32",
    .flags = CLI_INPUT_FLAGS "rounding diagnostics max-trees" CLI_TREE_OUTPUT_FLAGS,
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .run = measure,
};
