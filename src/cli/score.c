/* `score`, and `measure`, which is `score` with replay. */
#include "cli/commands.h"
#include "cli/inputs.h"
#include "io/tree_source.h"
#include "model/accuracy.h"
#include "report/conclusion.h"
#include "report/topology.h"

static rt_status add_result(cli_job *job, const rt_named_forest *item, rt_experiment experiment,
                            bool replay) {
    const rt_forest *forest = item->forest;
    size_t leaves = forest->kinds[0].tree->leaves;
    RT_OWNED rt_tally *measured = NULL;
    if (replay) {
        RT_TRY(RT_NEW(measured, 1));
        RT_TRY(rt_tally_forest(&experiment, forest, leaves, measured));
    }
    rt_accuracy accuracy;
    RT_TRY(rt_calibrate_and_assess(&experiment, forest, leaves, measured, &accuracy));

    json_t *result = rt_result_new(job->document, item->name.text);
    if (item->is_vector)
        rt_put_count(result, "count", forest->elements / item->components);
    RT_TRY(rt_describe_forest(result, forest, item->components));
    rt_describe_accuracy(result, &experiment, &accuracy);
    RT_TRY(rt_describe_additions(result, forest, &experiment, NULL));
    if (item->unverified)
        rt_note(result, "These trees did not match MPI_SUM when they were saved.");
    return RT_OK;
}

static rt_status score_trees(cli_job *job, bool replay) {
    RT_SCOPED_FOREST_LIST list = {0};
    RT_TRY(rt_read_forests(job->options.operands[0], job->options.max_trees, &list));
    for (size_t i = 1; i < job->options.operand_count; i++)
        RT_TRY(rt_read_forests(job->options.operands[i], job->options.max_trees, &list));
    CLI_SCOPED_INPUTS inputs = {0};
    RT_TRY(cli_load_inputs(job, list.items[0].forest->kinds[0].tree->leaves, &inputs));
    for (size_t i = 0; i < list.count; i++)
        RT_TRY_AT(rt_phrase_of("%.60s", list.items[i].name.text).text,
                  add_result(job, &list.items[i], inputs.experiment, replay));
    rt_put_text(job->document, "title",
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
    .flags = CLI_INPUT_FLAGS "max-trees show-tree" CLI_OUTPUT_FLAGS,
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
    .flags = CLI_INPUT_FLAGS "max-trees show-tree" CLI_OUTPUT_FLAGS,
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .run = measure,
};
