/* The search behind roundtree/find.h. It takes the steps that `analyze` takes for a collective:
 *
 * 1. Sums of small integers must be exact.
 * 2. The same numbers must give the same sum again.
 * 3. The tree is guessed (guessing.h), or else probed (tree/probe.h), and its shape is confirmed.
 * 4. The function's errors are measured on random numbers, whose sums the tree must give too. */
#include "finder/confirming.h"
#include "finder/guessing.h"
#include "model/accuracy.h"

enum {
    QUICK_REPEATS = 4,
    PATIENT_REPEATS = 64, /* once there is a reason for suspicion */
    TALL_TRIALS = 96,
    FIRST_LEAVES = 24,
    ROUNDING_TRIALS = 24,
    MEASURED_SUMS = 8 * RT_LANES,
};

static rt_status check_integers(rt_asker *a, bool *are_exact) {
    a->surprises = 0;
    for (size_t first = 0; first < a->leaves; first += rt_countable(a) / 2) {
        double total = 0;
        for (size_t leaf = first; leaf < RT_MIN(a->leaves, first + rt_countable(a) / 2); leaf++)
            total += a->values[leaf] = (double)(1 + leaf % 2);
        RT_TRY(rt_expect(a, total));
    }
    RT_TRY(rt_hear_answers(a));
    *are_exact = a->surprises == 0;
    return RT_OK;
}

/* Adds the function's sums of the first `count` trials of the experiment to `sums`. */
static rt_status sum_trials(rt_asker *a, const rt_experiment *experiment, size_t count,
                            double *sums) {
    RT_OWNED double *block = NULL;
    RT_TRY(RT_NEW_ALIGNED(block, a->leaves * RT_LANES));
    for (size_t trial = 0; trial < count; trial++) {
        if (trial % RT_LANES == 0)
            rt_inputs_draw(experiment->inputs, a->format,
                           (rt_draw_job){.seed = experiment->seed,
                                         .stream = RT_STREAM_MEASURE,
                                         .block = trial / RT_LANES,
                                         .leaves = a->leaves},
                           block);
        for (size_t leaf = 0; leaf < a->leaves; leaf++)
            a->values[leaf] = block[leaf * RT_LANES + trial % RT_LANES];
        sums[trial] = -0.0; /* which leaves any sum that is added to it as it is */
        RT_TRY(rt_ask(a, &sums[trial]));
    }
    return rt_hear_answers(a);
}

static rt_status check_repeats(rt_asker *a, const rt_experiment *experiment, const double *sums,
                               size_t count, bool *repeat) {
    double again[PATIENT_REPEATS];
    RT_TRY(sum_trials(a, experiment, count, again));
    for (size_t trial = 0; trial < count; trial++)
        *repeat &= rt_comparable_bits(again[trial]) == rt_comparable_bits(sums[trial]);
    return RT_OK;
}

static rt_status probe_first(rt_asker *a, size_t leaves, rt_tree **tree) {
    RT_OWNED_BY(rt_prober) *prober = NULL;
    RT_TRY(rt_prober_new(leaves, &prober));
    rt_probe *probes;
    for (size_t count; (count = rt_prober_round(prober, &probes)) > 0;) {
        RT_TRY(rt_answer_probes(a, leaves, probes, count));
        RT_TRY(rt_prober_advance(prober));
    }
    return rt_prober_tree(prober, tree);
}

/* A compensated sum answers probes as no tree would, and a wider one rounds as no tree would. A few
 * leaves show either, long before all are placed. */
static rt_status try_first_leaves(rt_asker *a) {
    RT_OWNED_BY(rt_tree) *tree = NULL;
    bool holds;
    RT_TRY(probe_first(a, FIRST_LEAVES, &tree));
    RT_TRY(rt_confirm_rounding(a, tree, ROUNDING_TRIALS, &holds));
    return holds ? RT_OK : RT_NO_TREE;
}

static rt_status drop_unless_confirmed(rt_asker *a, rt_tree **tree) {
    bool holds = true;
    if (*tree)
        RT_TRY(rt_confirm_tree(a, *tree, 0, TALL_TRIALS, &holds));
    if (!holds)
        rt_tree_free(RT_TAKE(*tree));
    return RT_OK;
}

/* A guess that fails may have been a poor one, but a probed tree that fails has no rival. */
static rt_status find_shape(rt_asker *a, rt_tree **tree) {
    if (a->leaves > FIRST_LEAVES) {
        RT_TRY(try_first_leaves(a));
        RT_TRY(rt_guess_tree(a, tree));
        RT_TRY(drop_unless_confirmed(a, tree));
    }
    if (*tree)
        return RT_OK;
    RT_TRY(probe_first(a, a->leaves, tree));
    return drop_unless_confirmed(a, tree);
}

/* Drops *tree unless it gives all the sums. */
static rt_status judge(const rt_asker *a, const rt_experiment *experiment, const double *sums,
                       rt_tree **tree, rt_accuracy *accuracy, bool *are_explained) {
    RT_OWNED_BY(rt_forest) *forest = NULL;
    RT_OWNED rt_tally *tally = NULL;
    RT_TRY(RT_NEW(tally, 1));
    if (*tree)
        RT_TRY(rt_forest_of_tree(*tree, &forest));
    RT_TRY(rt_tally_trials(&(rt_trials){.experiment = experiment,
                                        .forest = forest,
                                        .leaves = a->leaves,
                                        .stream = RT_STREAM_MEASURE,
                                        .count = MEASURED_SUMS,
                                        .observed = sums},
                           tally));
    *are_explained = tally->unexplained.count == 0;
    if (tally->mismatched.count > 0)
        rt_tree_free(RT_TAKE(*tree));
    return rt_calibrate_and_assess(experiment, *tree ? forest : NULL, a->leaves, tally, accuracy);
}

static rt_found_verdict verdict_of(bool is_right, bool repeats, const rt_tree *tree) {
    if (!is_right)
        return RT_FOUND_WRONG_RESULT;
    if (!repeats)
        return RT_FOUND_NONDETERMINISTIC;
    return tree ? RT_FOUND_VERIFIED : RT_FOUND_UNRESOLVED;
}

static rt_status find(rt_asker *a, rt_found *found) {
    const rt_experiment experiment = rt_standard_experiment(a->format);
    RT_OWNED_BY(rt_tree) *tree = NULL;
    double sums[MEASURED_SUMS];
    bool are_exact;
    bool are_explained;
    bool repeat = true;
    RT_TRY(check_integers(a, &are_exact));
    RT_TRY(sum_trials(a, &experiment, MEASURED_SUMS, sums));
    RT_TRY(check_repeats(a, &experiment, sums, QUICK_REPEATS, &repeat));
    rt_status status = are_exact && repeat ? find_shape(a, &tree) : RT_NO_TREE;
    if (status != RT_OK && status != RT_NO_TREE)
        return status;
    RT_TRY(judge(a, &experiment, sums, &tree, &found->accuracy, &are_explained));
    if (!tree && repeat)
        RT_TRY(check_repeats(a, &experiment, sums, PATIENT_REPEATS, &repeat));
    found->verdict = verdict_of(are_exact && are_explained, repeat, tree);
    found->tree = found->verdict == RT_FOUND_VERIFIED ? RT_TAKE(tree) : NULL;
    found->sums = a->sums;
    found->calls = a->calls;
    return RT_OK;
}

rt_status rt_find_tree_batched(rt_sums_function *sum, void *context, size_t leaves,
                               rt_format format, size_t most_sums, rt_found *found) {
    RT_SCOPED_ASKER asker = {.function = sum,
                             .context = context,
                             .leaves = leaves,
                             .format = format,
                             .capacity = most_sums};
    found->tree = NULL;
    RT_REQUIRE(leaves >= 1 && leaves <= RT_MAX_FOUND_LEAVES,
               "a tree can be found for 1 to %zu numbers, and not for %zu", RT_MAX_FOUND_LEAVES,
               leaves);
    RT_REQUIRE((unsigned)format < RT_FORMAT_COUNT, "there is no format %d", (int)format);
    RT_REQUIRE(sum && most_sums > 0, "a function that makes at least one sum is needed");
    RT_TRY(rt_asker_start(&asker));
    return find(&asker, found);
}

typedef struct single {
    rt_sum_function *sum;
    void *context;
} single;

static int sum_one(const void *values, size_t count, size_t sums, double *results, void *context) {
    const single *s = context;
    (void)sums;
    *results = s->sum(values, count, s->context);
    return 0;
}

rt_status rt_find_tree(rt_sum_function *sum, void *context, size_t leaves, rt_format format,
                       rt_found *found) {
    return rt_find_tree_batched(sum ? sum_one : NULL, &(single){sum, context}, leaves, format, 1,
                                found);
}
