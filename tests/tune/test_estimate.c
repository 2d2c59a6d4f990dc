/* Errors from rows, on made-up squares whose ratios are known in closed form. */
#include "support/support.h"

#include "tune/estimate.h"

enum { MOST_ROWS = 2000 };

static rt_row_error own[MOST_ROWS], usual[MOST_ROWS];

/* Each real error is uniform, with the modelled square as its mean square. */
static void draw_rows(size_t count, double modelled_ratio, double real_ratio) {
    for (size_t row = 0; row < count; row++) {
        double luck[2] = {(double)random_below(1000) / 999, (double)random_below(1000) / 999};
        usual[row] =
            (rt_row_error){.digest = row,
                           .weight = 1,
                           .squares = {[RT_MEASURED] = 3 * pow(luck[0], 2), [RT_MODELLED] = 1}};
        own[row] = (rt_row_error){.digest = row,
                                  .weight = 1,
                                  .squares = {[RT_MEASURED] = 3 * pow(real_ratio * luck[1], 2),
                                              [RT_MODELLED] = pow(modelled_ratio, 2)}};
    }
}

static rt_estimate estimate_of(const rt_row_error *rows, size_t count) {
    rt_estimate estimate;
    assert_ok(rt_estimate_errors(rows, usual, count, 1, &estimate));
    return estimate;
}

static void one_row_is_modelled_with_a_wide_interval(void **state) {
    draw_rows(20, 0.5, 0.5);
    rt_estimate one = estimate_of(own, 1);
    rt_estimate twenty = estimate_of(own, 20);
    assert_int_equal(one.basis, RT_MODELLED);
    assert_near(one.ratio, 0.5, 1e-12);
    assert_between(one.interval[1], 0.7, 0.8);
    assert_between(twenty.interval[1], 0.52, 0.54);
    assert_true(isnan(twenty.measured_interval[0]));
}

static void many_rows_are_measured(void **state) {
    draw_rows(MOST_ROWS, 0.5, 0.8);
    rt_estimate e = estimate_of(own, MOST_ROWS);
    assert_int_equal(e.basis, RT_MEASURED);
    assert_between(0.8, e.interval[0], e.interval[1]);
    assert_between(e.interval[1] - e.interval[0], 0.02, 0.08);
    assert_near(e.ratios[RT_MODELLED], 0.5, 1e-12);
}

static void repeated_and_outweighed_rows_are_no_further_evidence(void **state) {
    draw_rows(MOST_ROWS, 0.5, 0.5);
    own[0].weight = usual[0].weight = MOST_ROWS;
    assert_int_equal(estimate_of(own, MOST_ROWS).basis, RT_MODELLED);
    draw_rows(MOST_ROWS, 0.5, 0.5);
    for (size_t row = 0; row < MOST_ROWS; row++)
        own[row].digest = usual[row].digest = row % 10;
    assert_int_equal(estimate_of(own, MOST_ROWS).basis, RT_MODELLED);
}

static void the_model_promises_nothing_that_the_rows_refute(void **state) {
    draw_rows(100, 0.5, 2);
    rt_estimate e = estimate_of(own, 100);
    assert_int_equal(e.basis, RT_MODELLED);
    assert_true(e.interval[1] > 1);
}

static void the_same_errors_and_no_errors_have_the_ratio_one(void **state) {
    draw_rows(3, 0, 0);
    rt_estimate same = estimate_of(usual, 3);
    memcpy(usual, own, sizeof usual);
    rt_estimate none = estimate_of(own, 3);
    for (size_t end = 0; end < 2; end++) {
        assert_same_bits(same.interval[end], 1);
        assert_same_bits(none.interval[end], 1);
    }
}

static void rows_count_by_their_weights(void **state) {
    draw_rows(3, 1, 1);
    own[0].squares[RT_MODELLED] = 9;
    own[1].weight = usual[1].weight = 7;
    own[2].weight = usual[2].weight = 0;
    own[2].squares[RT_MODELLED] = 1e9;
    assert_near(estimate_of(own, 3).ratio, sqrt((9 + 7) / 8.0), 1e-12);
}

RUN_TESTS(NULL, NULL, TEST(one_row_is_modelled_with_a_wide_interval), TEST(many_rows_are_measured),
          TEST(repeated_and_outweighed_rows_are_no_further_evidence),
          TEST(the_model_promises_nothing_that_the_rows_refute),
          TEST(the_same_errors_and_no_errors_have_the_ratio_one), TEST(rows_count_by_their_weights))
