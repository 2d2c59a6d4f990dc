/* The `sweep` command. */
#include "conclusions/sweep.h"
#include "base/progress.h"
#include "cli/commands.h"
#include "cli/inputs.h"
#include "model/accuracy.h"
#include "model/scaling.h"

enum { MOST_SIZES = 64, DEFAULT_TRIALS = 4000 };

/* The numbers of leaves at which each family is measured. */
typedef struct grid {
    uint64_t sizes[MOST_SIZES];
    size_t count;
} grid;

static rt_status read_grid(const char *text, grid *g) {
    const char *at = text;
    bool sound;
    do {
        uint64_t low = 0;
        sound = rt_scan_amount(&at, &low);
        uint64_t high = low;
        sound = sound && (!rt_scan_char(&at, ':') || rt_scan_amount(&at, &high)) && low >= 2 &&
                low <= high && high <= RT_MAX_REPLAY_LEAVES;
        for (uint64_t size = low; sound && size <= high; size *= 2) {
            sound = g->count < MOST_SIZES && (g->count == 0 || size > g->sizes[g->count - 1]);
            if (sound)
                g->sizes[g->count++] = size;
        }
    } while (sound && rt_scan_char(&at, ','));
    RT_REQUIRE(sound && !*at && g->count >= 2,
               "--leaves takes 2 to %d ascending sizes from 2 to 16M, as LO:HI (which "
               "doubles) or A,B,C, not '%.80s'",
               MOST_SIZES, text);
    return RT_OK;
}

/* Measures the family's tree with this many leaves, and adds it to the fit and to the result. */
static rt_status add_size(const char *family, size_t leaves, rt_experiment experiment,
                          rt_scaling *scaling, json_t *result) {
    RT_OWNED_BY(rt_tree) *tree = NULL;
    RT_OWNED_BY(rt_forest) *forest = NULL;
    RT_OWNED rt_tally *tally = NULL;
    rt_accuracy accuracy;
    rt_progress_task("%s at %zu leaves", family, leaves);
    experiment.seed += leaves << 32; /* the fit needs independent inputs at each point */
    experiment.trials = experiment.trials
                            ? experiment.trials
                            : RT_MIN(rt_planned_trials(&experiment, leaves), DEFAULT_TRIALS);
    RT_TRY(rt_tree_of_family(family, leaves, &tree));
    RT_TRY(rt_forest_of_tree(tree, &forest));
    RT_TRY(RT_NEW(tally, 1));
    RT_TRY(rt_tally_forest(&experiment, forest, leaves, tally));
    RT_TRY(rt_calibrate_and_assess(&experiment, forest, leaves, tally, &accuracy));
    rt_scaling_add(scaling, leaves, tally, accuracy.predicted_rms_constant_nu, experiment.seed);
    json_t *entry = rt_append(result, RT_KEY(sizes), json_object());
    RT_SCOPED_RECORD(rt_tree_summary, statistics);
    rt_put_text(entry, RT_KEY(name), family);
    rt_put_count(entry, RT_KEY(leaves), leaves);
    RT_TRY(rt_summarize_statistics(tree, &statistics));
    rt_put_record(entry, rt_tree_summary_schema(), &statistics);
    RT_SCOPED_RECORD(rt_accuracy_summary, summary);
    RT_TRY(rt_describe_accuracy(entry, &experiment, &accuracy, &summary));
    rt_describe_caveats(result, accuracy.caveats);
    return RT_OK;
}

/* Measures one family at every point of the grid, and fits the growth of its error. */
static rt_status add_family(json_t *document, const char *family, const grid *g,
                            const rt_experiment *experiment, rt_growth *growth) {
    RT_OWNED rt_scaling *scaling = NULL;
    RT_TRY(RT_NEW(scaling, 1));
    json_t *result = rt_result_new(document, family);
    for (size_t i = 0; i < g->count; i++)
        RT_TRY(add_size(family, g->sizes[i], *experiment, scaling, result));
    rt_slopes slopes = rt_scaling_slopes(scaling);
    rt_put_number(result, RT_KEY(slope), slopes.measured);
    if (experiment->trials == 0 || experiment->trials >= RT_LEAST_ROWS)
        rt_put_interval(result, RT_KEY(slope_interval), slopes.interval);
    else
        rt_describe_caveats(result, RT_CAVEAT_FEW_TRIALS);
    rt_put_number(result, RT_KEY(model_slope), slopes.model);
    *growth = (rt_growth){family, slopes.measured};
    return RT_OK;
}

static rt_status sweep(cli_job *job) {
    const cli_options *options = &job->options;
    CLI_SCOPED_INPUTS inputs = {0};
    RT_OWNED rt_growth *growths = NULL;
    grid g = {0};
    RT_TRY(read_grid(options->leaves ? options->leaves : "64:8192", &g));
    RT_TRY(cli_load_inputs(job, 0, &inputs));
    RT_TRY(RT_NEW(growths, options->operand_count));
    for (size_t i = 0; i < options->operand_count; i++)
        RT_TRY(
            add_family(job->document, options->operands[i], &g, &inputs.experiment, &growths[i]));
    rt_put_text(job->document, RT_KEY(title),
                rt_phrase_of("Growth of the RMS error of %s sums of %s, from %zu to %zu leaves",
                             rt_format_name(inputs.experiment.format), inputs.description.text,
                             (size_t)g.sizes[0], (size_t)g.sizes[g.count - 1])
                    .text);
    rt_conclusion conclusion = rt_conclude_sweep(growths, options->operand_count);
    rt_describe_conclusion(job->document, &conclusion);
    return RT_OK;
}

const cli_command cli_sweep = {
    .name = "sweep",
    .operands = "FAMILY...",
    .summary = "fit how the error of a family of trees grows with its size",
    .description = "Measures each family over a grid of sizes (default 64:8192, with 4000 trials "
                   "each), and fits the slope "
                   "of log RMS error over log k, with a bootstrap interval and the model's slope "
                   "on the same grid. A "
                   "FAMILY is sequential, pairwise, numpy, binomial, recursive-doubling, blocked "
                   "(blocks of √k), "
                   "blocked:B, blocked:k^BETA, geometric:STAGES or doubling-gap:STAGES.",
    .example = "roundtree sweep pairwise blocked sequential --leaves 64:1024 --type f16",
    .flags = "leaves dist type rounding trials seed nu threads" CLI_OUTPUT_FLAGS,
    .least_operands = 1,
    .most_operands = SIZE_MAX,
    .run = sweep,
};
