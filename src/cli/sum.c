/* The `sum` command. */
#include <roundtree/exact.h>

#include "cli/commands.h"
#include "cli/inputs.h"
#include "conclusions/sum.h"
#include "document/tree_source.h"

/* JSON has no NaN or infinity, so each sum also stands as text. */
static void put_sum(json_t *result, const char *key, const char *text_key, double value) {
    json_object_set_new(result, key, rt_json_number(value));
    rt_put_text(result, text_key, isnan(value) ? "nan" : rt_phrase_of_double(value).text);
}

static rt_status add_result(cli_job *job, const rt_named_forest *item, const rt_table *vector,
                            const rt_experiment *experiment, rt_one_sum *sum) {
    const rt_tree *tree = item->forest->kinds[0].tree;
    size_t terms = tree->leaves * (size_t)(experiment->local ? experiment->local->leaves : 1);
    RT_REQUIRE(terms == vector->columns, "%.80s sums %zu terms, but %s has %zu numbers",
               item->name.text, terms, rt_input_name(job->options.operands[0]), vector->columns);
    RT_TRY(rt_sum_once(tree, experiment, vector->values, sum));
    json_t *result = rt_result_new(job->document, item->name.text);
    RT_TRY(rt_describe_forest(result, item->forest, item->components, NULL));
    put_sum(result, RT_KEY(exact), RT_KEY(exact_text), sum->exact);
    put_sum(result, RT_KEY(computed), RT_KEY(computed_text), sum->computed);
    json_object_set_new(result, RT_KEY(error), rt_json_number(sum->error));
    rt_put_number(result, RT_KEY(max_abs_error), fabs(sum->error));
    rt_put_number(result, RT_KEY(max_ulps), sum->ulps);
    rt_put_number(result, RT_KEY(condition_number), sum->condition_number);
    rt_put_number(result, RT_KEY(expected_cost), sum->cost);
    rt_put_number(result, RT_KEY(predicted_rms_constant_nu), sum->predicted_rms);
    rt_put_number(result, RT_KEY(gamma_bound), sum->gamma_bound);
    rt_put_number(result, RT_KEY(stagnation_share), sum->stagnation_share);
    rt_put_number(result, RT_KEY(local_share), sum->local_share);
    rt_put_number(result, RT_KEY(collective_share), 1 - sum->local_share);
    rt_put_count(result, RT_KEY(nan_inputs), sum->nan_inputs);
    rt_put_count(result, RT_KEY(infinite_inputs), sum->infinite_inputs);
    if (item->forest->kind_count > 1)
        rt_note(result, "The sum follows element 0's tree.");
    return RT_OK;
}

static rt_status sum(cli_job *job) {
    const char *path = job->options.operands[0];
    CLI_SCOPED_INPUTS settings = {0};
    RT_SCOPED_TABLE vector = {0};
    RT_SCOPED_FOREST_LIST list = {0};
    RT_TRY(cli_load_settings(job, &settings));
    RT_TRY(cli_read_vector(job, path, 0, &vector));
    cli_note_conversion(job, path, &vector, settings.experiment.format);
    size_t local_terms = settings.local ? settings.local->leaves : 1;
    RT_REQUIRE(vector.columns % local_terms == 0,
               "%s: its %zu numbers do not divide into local sums of %zu", rt_input_name(path),
               vector.columns, local_terms);

    RT_TRY(rt_read_forests_with_leaves(job->options.tree ? job->options.tree : "sequential",
                                       vector.columns / local_terms, &list));
    RT_OWNED rt_one_sum *sums = NULL;
    RT_TRY(RT_NEW(sums, list.count));
    for (size_t i = 0; i < list.count; i++)
        RT_TRY(add_result(job, &list.items[i], &vector, &settings.experiment, &sums[i]));
    rt_put_text(job->document, RT_KEY(title),
                rt_phrase_of("Sum of the %zu number%s in %s, in %s", vector.columns,
                             rt_plural(vector.columns), rt_input_name(path),
                             rt_format_name(settings.experiment.format))
                    .text);
    rt_conclusion conclusion = rt_conclude_sum(list.items[0].name.text, &sums[0]);
    rt_describe_conclusion(job->document, &conclusion);
    return RT_OK;
}

const cli_command cli_sum = {
    .name = "sum",
    .operands = "FILE",
    .summary = "sum one vector exactly and along a tree",
    .description = "Gives the correctly rounded sum of a row, a column or an array of numbers, the "
                   "tree's sum, "
                   "and its error against the unrounded sum. Numbers are first rounded to --type. "
                   "FILE - is standard input. " CLI_TREE_HELP,
    .example = "printf '1e16 1 -1e16 1' | roundtree sum - --tree pairwise",
    .flags = "tree type local nu" CLI_FILE_FLAGS CLI_TREE_OUTPUT_FLAGS,
    .least_operands = 1,
    .most_operands = 1,
    .run = sum,
};
