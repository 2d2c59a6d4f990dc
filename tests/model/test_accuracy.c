/* Predicted and measured errors. */
#include "support/support.h"

#include <roundtree/model.h>

#include "model/inputs.h"

static rt_accuracy measure_inputs(const char *tree_text, rt_inputs *inputs,
                                  rt_experiment experiment) {
    RT_OWNED_BY(rt_tree) *tree = tree_of(tree_text);
    rt_accuracy accuracy;
    experiment.inputs = inputs;
    assert_ok(rt_measure(tree, &experiment, &accuracy));
    rt_inputs_free(inputs);
    return accuracy;
}

static rt_accuracy measure(const char *tree_text, const char *law, rt_experiment experiment) {
    rt_inputs *inputs;
    assert_ok(rt_inputs_from_spec(law, &inputs));
    return measure_inputs(tree_text, inputs, experiment);
}

static rt_accuracy measure_rows(const double *values, size_t rows) {
    rt_inputs *inputs;
    assert_ok(rt_inputs_from_data(rows, 4, values, &inputs));
    return measure_inputs("sequential:4", inputs, (rt_experiment){0});
}

static void calibration_predicts_within_three_percent(void **state) {
    static const char *const laws[] = {"normal:0,1", "normal:1,1", "uniform:0,1"};
    static const char *const trees[] = {"pairwise:2", "sequential:8", "pairwise:8",
                                        "sequential:256", "pairwise:1024"};
    for (size_t i = 0; i < RT_LENGTH(laws) * RT_LENGTH(trees) * 2; i++) {
        rt_accuracy a = measure(trees[i % 5], laws[i % 3],
                                (rt_experiment){.format = (rt_format)(i % 2), .trials = 50000});
        assert_between(a.measured_rms / a.predicted_rms, 0.97, 1.03);
        assert_between(a.measured_rms / a.predicted_rms_constant_nu, 0.85, 1.2);
        assert_true(a.max_abs_error < a.gamma_bound * 10 && a.measured_rms < a.gamma_bound);
        assert_int_equal(a.caveats, 0);
    }
}

/* A draw of 1 + U has rounded to even, so it is an odd multiple of 2^-52 a quarter of the time. Two
 * draws then sum to a tie, which errs by 2^-52, with probability 3/8; other sums are exact. */
static void the_interval_covers_a_known_rms(void **state) {
    const double truth = 0x1p-52 * sqrt(3.0 / 8);
    int covered = 0;
    for (uint64_t seed = 0; seed < 200; seed++) {
        rt_accuracy a =
            measure("pairwise:2", "uniform:1,2", (rt_experiment){.trials = 2000, .seed = seed});
        covered += a.measured_rms_interval[0] <= truth && truth <= a.measured_rms_interval[1];
        assert_same_bits(a.max_ulps, 0.5);
    }
    assert_in_range(covered, 180, 198);
}

static void figures_scale_to_both_ends_of_the_range(void **state) {
    rt_accuracy unit = measure("pairwise:8", "normal:0,1", (rt_experiment){0});
    rt_accuracy huge = measure("pairwise:8", "normal:0,0x1p900", (rt_experiment){0});
    rt_accuracy tiny = measure("pairwise:8", "normal:0,0x1p-900", (rt_experiment){0});
    assert_same_bits(huge.measured_rms, ldexp(unit.measured_rms, 900));
    assert_same_bits(tiny.predicted_rms, ldexp(unit.predicted_rms, -900));
}

static void recorded_errors_are_exact_and_specials_are_only_counted(void **state) {
    const double rows[][4] = {{1e100, 1, -1e100, 0x1p-200},
                              {1, NAN, 1, 1},
                              {DBL_MAX, DBL_MAX, -DBL_MAX, 0},
                              {0x1p60, 3, -0x1p60, 0}};
    rt_accuracy a = measure_rows(&rows[0][0], 4);
    assert_int_equal(a.trials, 2);
    assert_int_equal(a.nan_trials, 1);
    assert_int_equal(a.infinite_trials, 1);
    assert_near(a.measured_rms, sqrt(5), 1e-15);
    assert_same_bits(a.max_abs_error, 3);
    assert_int_equal(a.caveats, RT_CAVEAT_NOT_FINITE | RT_CAVEAT_FEW_ROWS);
    assert_true(isnan(a.predicted_rms) && isnan(a.predicted_rms_constant_nu));
}

/* One half's large rows add exactly, so a ν of their own would predict them almost no error. */
static void rows_are_predicted_from_other_rows(void **state) {
    static double rows[4000][4];
    for (size_t i = 0; i < 16000; i++)
        rows[i / 4][i % 4] = random_double(0, 0);
    rt_accuracy alike = measure_rows(&rows[0][0], 4000);
    assert_between(alike.measured_rms / alike.predicted_rms, 0.93, 1.07);
    for (size_t i = 400; i < 16000; i++)
        rows[i / 4][i % 4] =
            __builtin_parityll(i / 4) ? rows[i / 4][i % 4] : round(1000 * rows[i / 4][i % 4]);
    rt_accuracy unlike = measure_rows(&rows[0][0], 4000);
    assert_true(unlike.predicted_rms > 100 * unlike.measured_rms);
    for (size_t i = 0; i < 16000; i++)
        rows[i / 4][i % 4] = i / 4 % 2 ? random_double(0, 0) : 0;
    rt_accuracy alternating = measure_rows(&rows[0][0], 4000);
    assert_between(alternating.measured_rms / alternating.predicted_rms, 0.93, 1.07);
}

/* The signs alternate, so all that the sum holds comes from the small eigenvalues. */
static void a_nearly_singular_covariance_keeps_its_noise(void **state) {
    const double noise = 1e-9;
    rt_inputs *inputs;
    assert_ok(rt_inputs_from_covariance(
        3, (double[]){1 + noise, -1, 1, -1, 1 + noise, -1, 1, -1, 1 + noise}, NULL, &inputs));
    RT_OWNED_BY(rt_inputs) *owned = inputs;
    double draws[3][RT_LANES];
    double squares = 0;
    for (uint64_t block = 0; block < 1000; block++) {
        rt_inputs_draw(owned, RT_F64, (rt_draw_job){.block = block, .leaves = 3}, &draws[0][0]);
        for (size_t t = 0; t < RT_LANES; t++)
            squares += pow(draws[0][t] + draws[1][t], 2) / (1000 * RT_LANES);
    }
    assert_near(squares, 2 * noise, 0.05);
}

static void departures_from_the_model_are_flagged(void **state) {
    static double widened[100][4];
    for (size_t i = 0; i < 400; i++)
        widened[i / 4][i % 4] = (float)random_double(0, 3);
    assert_int_equal(measure_rows(&widened[0][0], 100).caveats, RT_CAVEAT_EXACT_ADDITIONS);
    rt_accuracy stuck =
        measure("sequential:8192", "uniform:0,1", (rt_experiment){.format = RT_BF16, .trials = 64});
    assert_int_equal(stuck.caveats, RT_CAVEAT_STAGNATION | RT_CAVEAT_BIAS | RT_CAVEAT_TALL_TREE);
}

static void a_local_tree_is_the_composed_tree(void **state) {
    RT_OWNED_BY(rt_tree) *local = tree_of("sequential:32");
    rt_accuracy split = measure("sequential:4", "normal:0,1", (rt_experiment){.local = local});
    rt_accuracy whole = measure("blocked:128:32", "normal:0,1", (rt_experiment){0});
    assert_near(split.measured_rms, whole.measured_rms, 1e-12);
    assert_near(split.predicted_rms, whole.predicted_rms, 1e-12);
    assert_near(split.local_share, 4 * 527.0 / (4 * 527 + 32 * 9), 1e-12);
    assert_near(pow(split.measured_local_rms / split.measured_rms, 2), split.local_share, 0.05);
}

RUN_TESTS(NULL, NULL, TEST(calibration_predicts_within_three_percent),
          TEST(the_interval_covers_a_known_rms), TEST(figures_scale_to_both_ends_of_the_range),
          TEST(recorded_errors_are_exact_and_specials_are_only_counted),
          TEST(rows_are_predicted_from_other_rows),
          TEST(a_nearly_singular_covariance_keeps_its_noise),
          TEST(departures_from_the_model_are_flagged), TEST(a_local_tree_is_the_composed_tree))
