/* The `gemm` command. */
#include <roundtree/gemm.h>

#include "cli/commands.h"
#include "cli/inputs.h"
#include "conclusions/comparison.h"
#include "document/tree_source.h"

#include <inttypes.h>

static rt_status read_shape(const char *text, rt_gemm *gemm, size_t *k) {
    const char *at = text;
    uint64_t sizes[3];
    RT_REQUIRE(rt_scan_amount(&at, &sizes[0]) && rt_scan_char(&at, 'x') &&
                   rt_scan_amount(&at, &sizes[1]) && rt_scan_char(&at, 'x') &&
                   rt_scan_amount(&at, &sizes[2]) && !*at,
               "--shape takes MxKxN, such as 32x256x32, not '%.80s'", text);
    gemm->m = sizes[0];
    *k = sizes[1];
    gemm->n = sizes[2];
    return RT_OK;
}

static rt_status read_matrices(cli_job *job, rt_table *a, rt_table *b, rt_gemm *gemm) {
    const cli_options *options = &job->options;
    rt_gemm given = {0};
    size_t k = 0;
    RT_REQUIRE(options->left && options->right && !options->dist,
               "give both --left and --right, and no --dist");
    RT_REQUIRE(options->shape || !options->raw, "raw matrices need --shape");
    if (options->shape)
        RT_TRY(read_shape(options->shape, &given, &k));
    RT_TRY(cli_read_table(job, options->left, k, a));
    RT_TRY(cli_read_table(job, options->right, given.n, b));
    if (a->rows == b->rows && a->columns == 1 && b->columns == 1) /* two vectors: a dot product */
        cli_transpose_vector(a);
    if (a->columns == b->columns && a->rows == 1 && b->rows == 1)
        cli_transpose_vector(b);
    RT_REQUIRE(a->columns == b->rows, "%s has %zu columns, but %s has %zu rows", options->left,
               a->columns, options->right, b->rows);
    RT_REQUIRE(!options->shape || (given.m == a->rows && k == b->rows && given.n == b->columns),
               "the matrices are %zux%zux%zu, not %s", a->rows, b->rows, b->columns,
               options->shape);
    *gemm = (rt_gemm){a->rows, b->columns, a->values, b->values, gemm->fused};
    return RT_OK;
}

static void describe(json_t *result, const rt_gemm_accuracy *a) {
    rt_put_count(result, RT_KEY(trials), a->trials);
    rt_put_number(result, RT_KEY(expected_cost), a->expected_cost);
    rt_put_number(result, RT_KEY(product_cost), a->product_cost);
    rt_put_number(result, RT_KEY(nu_product), a->nu_product);
    rt_put_number(result, RT_KEY(nu_accumulation), a->nu_accumulation);
    rt_put_number(result, RT_KEY(crossover), a->crossover);
    rt_put_number(result, RT_KEY(predicted_rms), a->predicted_rms);
    rt_put_number(result, RT_KEY(predicted_rms_constant_nu), a->predicted_rms_constant_nu);
    rt_put_number(result, RT_KEY(measured_rms), a->measured_rms);
    rt_put_interval(result, RT_KEY(measured_rms_interval), a->measured_rms_interval);
    rt_put_number(result, RT_KEY(measured_over_predicted), a->measured_rms / a->predicted_rms);
    rt_put_number(result, RT_KEY(max_abs_error), a->max_abs_error);
    rt_put_number(result, RT_KEY(max_ulps), a->max_ulps);
    rt_put_number(result, RT_KEY(r_f), a->r_f);
    rt_put_interval(result, RT_KEY(eta_f), a->eta_f);
    rt_recurrence_summary recurrence =
        rt_summarize_recurrence(a->recurrence_rms, a->measured_rms, a->measured_rms_interval);
    rt_put_record(result, rt_recurrence_summary_schema(), &recurrence);
    rt_put_count(result, RT_KEY(nan_trials), a->not_finite_entries);
    if (a->not_finite_entries > 0)
        rt_note(result, "%" PRIu64 " entries were NaN or infinite.", a->not_finite_entries);
    rt_describe_caveats(result, a->caveats);
    if (isnan(a->predicted_rms))
        rt_note(result, "Too few entries were rounded to calibrate, so only the constant-nu "
                        "prediction is given.");
}

static rt_status add_result(cli_job *job, const rt_named_forest *item, const rt_gemm *problem,
                            size_t k, const rt_experiment *experiment, rt_compared *compared) {
    const rt_tree *tree = item->forest->kinds[0].tree;
    rt_gemm_accuracy a;
    RT_REQUIRE(tree->leaves == k, "%.80s has %u leaves, but k is %zu", item->name.text,
               tree->leaves, k);
    RT_TRY(rt_measure_gemm(tree, problem, experiment, &a));
    json_t *result = rt_result_new(job->document, item->name.text);
    RT_TRY(rt_describe_forest(result, item->forest, 1, NULL));
    describe(result, &a);
    /* A trial is a whole matrix of sums, so a low number of trials is no sign of too few. */
    *compared = (rt_compared){
        .name = item->name.text,
        .verdict = RT_VERIFIED,
        .too_few_trials = a.caveats & RT_CAVEAT_FEW_TRIALS,
        .not_finite_sums = (double)a.not_finite_entries,
        .measured_rms = a.measured_rms,
        .measured_rms_interval = {a.measured_rms_interval[0], a.measured_rms_interval[1]},
        .predicted_rms = a.predicted_rms,
        .predicted_rms_constant_nu = a.predicted_rms_constant_nu,
        .collective_share = NAN,
        .error_ratio_interval = {NAN, NAN}};
    return RT_OK;
}

static rt_status gemm(cli_job *job) {
    static const char *const products[] = {"fma", "rounded"};
    const cli_options *options = &job->options;
    CLI_SCOPED_INPUTS inputs = {0};
    RT_SCOPED_TABLE a = {0};
    RT_SCOPED_TABLE b = {0};
    RT_SCOPED_FOREST_LIST list = {0};
    int separate = 0;
    if (options->products)
        RT_TRY(rt_choose("kind of products", options->products, products, RT_LENGTH(products),
                         &separate));
    rt_gemm problem = {.fused = !separate};
    size_t k = 0;
    RT_TRY(cli_load_inputs(job, 0, &inputs));
    if (options->left || options->right) {
        RT_TRY(read_matrices(job, &a, &b, &problem));
        cli_note_conversion(job, options->left, &a, inputs.experiment.format);
        cli_note_conversion(job, options->right, &b, inputs.experiment.format);
        k = a.columns;
        inputs.description = rt_phrase_of("%s and %s", options->left, options->right);
        rt_put_text(rt_get(job->document, RT_KEY(environment)), RT_KEY(inputs),
                    inputs.description.text);
    } else {
        RT_TRY(read_shape(options->shape ? options->shape : "32x256x32", &problem, &k));
    }
    for (size_t i = 0; i < RT_MAX(options->operand_count, 1); i++)
        RT_TRY(rt_read_forests_with_leaves(
            options->operand_count ? options->operands[i] : "sequential", k, &list));
    RT_OWNED rt_compared *compared = NULL;
    RT_TRY(RT_NEW(compared, list.count));
    for (size_t i = 0; i < list.count; i++)
        RT_TRY(add_result(job, &list.items[i], &problem, k, &inputs.experiment, &compared[i]));
    rt_put_text(job->document, RT_KEY(title),
                rt_phrase_of("RMS error of an entry of a %zu x %zu x %zu %s product of %s, with %s",
                             problem.m, k, problem.n, rt_format_name(inputs.experiment.format),
                             inputs.description.text, problem.fused ? "FMA" : "rounded products")
                    .text);
    rt_conclusion conclusion = rt_conclude_comparison(compared, list.count);
    rt_describe_conclusion(job->document, &conclusion);
    return RT_OK;
}

const cli_command cli_gemm = {
    .name = "gemm",
    .operands = "[TREE...]",
    .summary = "predict and measure the error of dot products and matrix products",
    .description =
        "Multiplies random matrices, or your own two, adding each entry's products along a tree "
        "(default "
        "sequential; a family's name alone takes k), and sets the exact error beside the model's. "
        "--shape 1xKx1 is a dot product. " CLI_TREE_HELP,
    .example = "roundtree gemm sequential pairwise --shape 16x128x16 --products rounded",
    .flags = "shape left right products dist type rounding trials seed nu" CLI_FILE_FLAGS
        CLI_OUTPUT_FLAGS,
    .most_operands = SIZE_MAX,
    .run = gemm,
};
