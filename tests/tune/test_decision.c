/* The tuner's decision, on made-up measurements. */
#include "support/support.h"

#include "tune/decision.h"

enum { DEFAULT, TWIN, CAREFUL, EXACT, QUICK, BROKEN, CANDIDATES };

static rt_measurement measurements[2][CANDIDATES];
static bool allowed[CANDIDATES];

static int reset(void **state) {
    static const double figures[CANDIDATES][2] = {
        [DEFAULT] = {10, 1}, [TWIN] = {9.9, 0.99}, [CAREFUL] = {10.5, 0.5},
        [EXACT] = {20, 0.1}, [QUICK] = {5, 2},     [BROKEN] = {1, 0.01}};
    for (size_t i = 0; i < CANDIDATES; i++) {
        double t = figures[i][0];
        double e = figures[i][1];
        measurements[0][i] = measurements[1][i] = (rt_measurement){
            i != BROKEN, t, {0.98 * t, 1.02 * t}, e, {0.97 * e, 1.03 * e}, NAN, false};
        allowed[i] = true;
    }
    return 0;
}

static void assert_decision(double slowdown, double error, rt_outcome outcome, size_t candidate) {
    rt_decision decision =
        rt_decide(&(rt_candidate_table){&measurements[0][0], 2, CANDIDATES, allowed},
                  (rt_goal){slowdown, error});
    assert_int_equal(decision.outcome, outcome);
    assert_int_equal(decision.candidate, candidate);
}

static void the_most_accurate_within_the_time_wins(void **state) {
    assert_decision(0.1, NAN, RT_SWITCH, CAREFUL);
    assert_decision(1.5, NAN, RT_SWITCH, EXACT);
    assert_decision(0.01, NAN, RT_KEEP_NO_GAIN, DEFAULT);
    measurements[1][CAREFUL].seconds = 12;
    assert_decision(0.1, NAN, RT_KEEP_NO_GAIN, DEFAULT);
}

static void the_fastest_within_the_error_wins(void **state) {
    assert_decision(0, 3, RT_SWITCH, QUICK);
    assert_decision(0, 1.5, RT_KEEP_NO_GAIN, DEFAULT);
    assert_decision(0, 0.6, RT_SWITCH, CAREFUL);
    assert_decision(0, 0.05, RT_UNMET, EXACT);
}

static void an_unsound_default_is_left_even_for_no_gain(void **state) {
    measurements[1][DEFAULT].eligible = false;
    assert_decision(0.01, NAN, RT_SWITCH, TWIN);
    allowed[TWIN] = allowed[QUICK] = false;
    assert_decision(0.01, NAN, RT_UNMET, CAREFUL);
    allowed[CAREFUL] = allowed[EXACT] = false;
    assert_decision(0.01, NAN, RT_NONE_ELIGIBLE, DEFAULT);
}

static void dominant_local_sums_keep_the_default(void **state) {
    measurements[0][DEFAULT].collective_share = measurements[1][DEFAULT].collective_share = 0.01;
    assert_decision(0.1, NAN, RT_KEEP_LOCAL_DOMINATES, DEFAULT);
}

static void noise_in_time_decides_nothing(void **state) {
    for (size_t size = 0; size < 2; size++) {
        measurements[size][EXACT] = measurements[size][CAREFUL];
        measurements[size][EXACT].seconds *= 0.99;
    }
    assert_decision(0.1, NAN, RT_SWITCH, CAREFUL);
    assert_false(rt_is_on_front(measurements[0], CANDIDATES, EXACT));
    assert_true(rt_is_on_front(measurements[0], CANDIDATES, CAREFUL));
}

static void too_few_rows_keep_a_sound_default(void **state) {
    for (size_t i = 0; i < CANDIDATES; i++)
        measurements[0][i].too_few_rows = measurements[1][i].too_few_rows = true;
    assert_decision(1.5, NAN, RT_KEEP_FEW_ROWS, DEFAULT);
    assert_decision(0, 0.6, RT_KEEP_FEW_ROWS, DEFAULT);
    measurements[0][DEFAULT].eligible = false;
    assert_decision(1.5, NAN, RT_SWITCH, QUICK);
}

static void the_front_leaves_out_the_dominated_and_the_unsound(void **state) {
    for (size_t i = 0; i < CANDIDATES; i++)
        assert_int_equal(rt_is_on_front(measurements[0], CANDIDATES, i),
                         i != DEFAULT && i != BROKEN);
}

/* Tables of the sign test give the 6th and 16th of 21 values. */
static void the_medians_interval_is_the_sign_tests(void **state) {
    double values[21];
    double interval[2];
    for (int i = 0; i < 21; i++)
        values[i] = 1 + i * 8 % 21;
    assert_same_bits(rt_median(values, 21, interval), 11);
    assert_same_bits(interval[0], 6);
    assert_same_bits(interval[1], 16);
}

#define FRESH(test) cmocka_unit_test_setup(test, reset)

RUN_TESTS(NULL, NULL, FRESH(the_most_accurate_within_the_time_wins),
          FRESH(the_fastest_within_the_error_wins),
          FRESH(an_unsound_default_is_left_even_for_no_gain),
          FRESH(dominant_local_sums_keep_the_default), FRESH(noise_in_time_decides_nothing),
          FRESH(too_few_rows_keep_a_sound_default),
          FRESH(the_front_leaves_out_the_dominated_and_the_unsound),
          TEST(the_medians_interval_is_the_sign_tests))
