/* `score`, and `measure`, which is `score` with replay. */
#include "base/progress.h"
#include "cli/commands.h"
#include "cli/inputs.h"
#include "document/tree_source.h"
#include "model/accuracy.h"
#include "model/bootstrap.h"
#include "model/significands.h"
#include "report/conclusion.h"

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

/* Trees of one size get the same inputs, so their errors can be compared in pairs. */
static void compare_with_first(const cli_job *job, const rt_tally *first, const rt_tally *own,
                               json_t *result) {
    const json_t *reference = json_array_get(rt_get(job->document, RT_KEY(results)), 0);
    if (result == reference ||
        rt_get_number(result, RT_KEY(leaves)) != rt_get_number(reference, RT_KEY(leaves)) ||
        own->trials != first->trials || own->trials < RT_LEAST_ROWS)
        return;
    double interval[2];
    rt_paired_ratio_interval(own, first, job->options.seed, interval);
    rt_put_number(result, RT_KEY(error_ratio),
                  rt_get_number(result, RT_KEY(measured_rms)) /
                      rt_get_number(reference, RT_KEY(measured_rms)));
    rt_put_interval(result, RT_KEY(error_ratio_interval), interval);
}

/* `measured` is NULL to score alone. */
static rt_status add_result(cli_job *job, const rt_named_forest *item, rt_experiment experiment,
                            const rt_tally *first, rt_tally *measured) {
    const rt_forest *forest = item->forest;
    size_t leaves = forest->kinds[0].tree->leaves;
    rt_progress_task("%s", item->name.text);
    if (measured)
        RT_TRY(rt_tally_forest(&experiment, forest, leaves, memset(measured, 0, sizeof *measured)));
    rt_accuracy accuracy;
    RT_TRY(rt_calibrate_and_assess(&experiment, forest, leaves, measured, &accuracy));

    json_t *result = rt_result_new(job->document, item->name.text);
    if (item->is_vector)
        rt_put_count(result, RT_KEY(count), forest->elements / item->components);
    RT_TRY(rt_describe_forest(result, forest, item->components, &experiment));
    RT_TRY(rt_describe_accuracy(result, &experiment, &accuracy));
    if (item->unverified)
        rt_note(result, "These trees did not match MPI_SUM when they were saved.");
    if (measured)
        compare_with_first(job, first, measured, result);
    return job->options.diagnostics ? add_significands(forest->kinds[0].tree, &experiment, result)
                                    : RT_OK;
}

static rt_status write_kernel(FILE *out, const void *content) {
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
    RT_TRY(cli_load_inputs(job, list.items[0].forest->kinds[0].tree->leaves, &inputs));
    RT_REQUIRE(!job->options.kernel || list.count == 1, "--kernel takes one tree, not %zu",
               list.count);
    if (job->options.kernel)
        RT_TRY(
            rt_write_file(job->options.kernel, write_kernel, list.items[0].forest->kinds[0].tree));
    RT_OWNED rt_tally *tallies = NULL;
    RT_TRY(RT_NEW(tallies, 2));
    for (size_t i = 0; i < list.count; i++)
        RT_TRY_AT(rt_phrase_of("%.60s", list.items[i].name.text).text,
                  add_result(job, &list.items[i], inputs.experiment, tallies,
                             replay ? &tallies[i > 0] : NULL));
    rt_put_text(job->document, RT_KEY(title),
                rt_phrase_of("RMS error of %s sums of %s", rt_format_name(inputs.experiment.format),
                             inputs.description.text)
                    .text);
    rt_conclude_comparison(job->document);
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
