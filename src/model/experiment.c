/* Runs experiments: how many trials, and on which samples. */
#include "model/accuracy.h"

/* Gives an interval of about ±1.5%, and is a whole number of calls at the usual counts. */
#define DEFAULT_TRIALS UINT64_C(20480)
#define LEAST_DEFAULT_TRIALS UINT64_C(256)
/* Leaf values to draw: a second or two by default, and a moment for calibration. */
#define DEFAULT_VALUES (UINT64_C(1) << 30)
#define CALIBRATION_VALUES (UINT64_C(1) << 23)
#define MEASURED_PER_CALIBRATING 8 /* trials, at most */
#define MOST_SCORED_TERMS ((size_t)1 << 17)

uint64_t rt_planned_trials(const rt_experiment *experiment, size_t leaves) {
    uint64_t rows = rt_inputs_rows(experiment->inputs);
    if (rows > 0 && experiment->rounding == RT_NEAREST)
        return experiment->trials > 0 ? RT_MIN(experiment->trials, rows) : rows;
    if (experiment->trials > 0)
        return experiment->trials;
    uint64_t affordable = DEFAULT_VALUES / (leaves * rt_local_terms(experiment));
    uint64_t trials = RT_MAX(RT_MIN(affordable, DEFAULT_TRIALS), LEAST_DEFAULT_TRIALS);
    return rows > 0 ? RT_CEIL_DIV(trials, rows) * rows : trials;
}

static rt_status tally_stream(const rt_experiment *experiment, const rt_forest *forest,
                              size_t leaves, rt_stream stream, uint64_t count, rt_tally *tally) {
    rt_trials trials = {.experiment = experiment,
                        .forest = forest,
                        .leaves = leaves,
                        .stream = stream,
                        .count = count};
    return rt_tally_trials(&trials, tally);
}

rt_status rt_tally_forest(const rt_experiment *experiment, const rt_forest *forest, size_t leaves,
                          rt_tally *tally) {
    return tally_stream(experiment, forest, leaves, RT_STREAM_MEASURE,
                        rt_planned_trials(experiment, leaves), tally);
}

/* A trial has a residual for each addition, so a large tree calibrates on fewer than it measures.
 */
static uint64_t calibration_trials(uint64_t measured, size_t terms) {
    uint64_t cheap = RT_MIN(RT_MAX(measured, DEFAULT_TRIALS), CALIBRATION_VALUES / terms);
    uint64_t least = measured > 0 ? RT_MIN(measured, LEAST_DEFAULT_TRIALS) : LEAST_DEFAULT_TRIALS;
    return RT_MAX(RT_MAX(cheap, least), measured / MEASURED_PER_CALIBRATING);
}

rt_status rt_calibrate_and_assess(const rt_experiment *experiment, const rt_forest *forest,
                                  size_t leaves, const rt_tally *measured, rt_accuracy *accuracy) {
    RT_OWNED rt_tally *calibration = NULL;
    RT_TRY(RT_NEW(calibration, 1));
    rt_evidence evidence = {experiment, forest, leaves, calibration, measured};
    size_t terms = leaves * rt_local_terms(experiment);
    bool recorded = experiment->inputs->law == RT_RECORDED;
    /* A score with no trials asked for should come at once, so it calibrates only small trees. */
    size_t most_terms = measured || experiment->trials ? RT_MAX_REPLAY_LEAVES : MOST_SCORED_TERMS;
    if (recorded && measured) {
        evidence.calibration = measured;
    } else if (!forest || terms > most_terms) {
        evidence.calibration = NULL;
    } else if (recorded) {
        RT_TRY(rt_tally_forest(experiment, forest, leaves, calibration));
    } else {
        uint64_t trials = experiment->trials;
        if (measured || trials == 0)
            trials = calibration_trials(measured ? measured->trials : 0, terms);
        RT_TRY(tally_stream(experiment, forest, leaves, RT_STREAM_CALIBRATE, trials, calibration));
    }
    return rt_assess(&evidence, accuracy);
}

/* A forest that borrows the tree, as a copy of a large one would double the memory. */
static rt_status run(const rt_tree *tree, const rt_experiment *experiment, rt_tally *measured,
                     rt_accuracy *accuracy) {
    RT_REQUIRE(experiment->inputs, "the experiment has no inputs");
    rt_run only_run = {0};
    rt_kind only_kind = {.elements = 1, .tree = (rt_tree *)tree};
    const rt_forest forest = {
        .elements = 1, .runs = &only_run, .run_count = 1, .kinds = &only_kind, .kind_count = 1};
    if (measured)
        RT_TRY(rt_tally_forest(experiment, &forest, tree->leaves, measured));
    return rt_calibrate_and_assess(experiment, &forest, tree->leaves, measured, accuracy);
}

rt_status rt_score(const rt_tree *tree, const rt_experiment *experiment, rt_accuracy *accuracy) {
    return run(tree, experiment, NULL, accuracy);
}

rt_status rt_measure(const rt_tree *tree, const rt_experiment *experiment, rt_accuracy *accuracy) {
    RT_OWNED rt_tally *measured = NULL;
    RT_TRY(RT_NEW(measured, 1));
    return run(tree, experiment, measured, accuracy);
}
