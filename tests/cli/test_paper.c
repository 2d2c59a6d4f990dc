/* A quick subset of the paper's studies; job_scripts/validate.sh runs them all. */
#include "support/shell.h"

#include "document/result.h"

static double figure(const json_t *document, const char *name, const char *key) {
    return rt_get_number(result_named(document, name), key);
}

static void huffman_meets_its_entropy_bound(void **state) {
    static const double expected[2][3] = {{1.02, 3.45, 109}, {1.01, 1.80, 55.9}};
    static const char *const names[] = {"huffman", "pairwise", "sequential"};
    for (int profile = 0; profile < 2; profile++) {
        double variances[256];
        for (int i = 1; i <= 256; i++)
            variances[i - 1] = profile ? exp(-i / 8.0) : 1.0 / (i * i);
        write_numbers("variances", variances, 256, 1);
        json_t *document = run_json(0, "roundtree design --leaves 256 --variances variances");
        assert_text(result_at(document, 0), "name", "huffman");
        for (size_t i = 0; i < 3; i++)
            assert_near(figure(document, names[i], "cost_over_entropy_bound"), expected[profile][i],
                        0.005);
    }
    assert_number(
        result_at(run_json(0, "roundtree design --leaves 256 --variances variances --max-depth 10"),
                  0),
        "height", 10);
}

static void correlation_multiplies_a_chains_cost(void **state) {
    const json_t *result =
        result_at(run_json(0, "roundtree measure sequential:64 --dist ar1:0.9"), 0);
    assert_between(rt_get_number(result, "expected_cost") / rt_get_number(result, "lambda1"), 14.15,
                   14.25);
    assert_between(rt_get_number(result, "measured_over_predicted"), 0.97, 1.03);
    assert_between(rt_get_number(result, "cross_term_share"), -0.05, 0.05);
}

static void design_beats_the_doubling_gap(void **state) {
    json_t *scores =
        run_json(0, "roundtree score stages:256x16x4 stages:32x32x16 stages:128x16x8 --trials 1");
    double gap = figure(scores, "stages:256x16x4", "lambda2");
    assert_between(sqrt(figure(scores, "stages:32x32x16", "lambda2") / gap), 1.1915, 1.1925);
    assert_between(sqrt(figure(scores, "stages:128x16x8", "lambda2") / gap), 0.9585, 0.9595);
    json_t *designs =
        run_json(0, "roundtree design --leaves 16384 --stages 3 --dist normal:1,1 --newick best");
    assert_text(result_named(designs, "doubling-gap"), "spec", "stages:256x16x4");
    assert_near(figure(designs, "doubling-gap", "exponent"), 15.0 / 14, 1e-15);
    assert_near(figure(designs, "geometric", "exponent"), 2.0 / 3, 1e-15);
    const json_t *best = result_at(designs, 0);
    assert_true(rt_get_number(best, "lambda2") < figure(scores, "stages:128x16x8", "lambda2"));
    json_t *again = run_json(0, "roundtree score best %s --trials 1", rt_get_text(best, "spec"));
    assert_string_equal(rt_first_newick(result_at(again, 0)), rt_first_newick(result_at(again, 1)));
}

static void positive_low_precision_sums_stagnate(void **state) {
    for (int bf16 = 0; bf16 < 2; bf16++) {
        const json_t *result = result_at(
            run_json(0,
                     "roundtree measure sequential:8192 --dist uniform:0,1 --trials 400 --type %s",
                     bf16 ? "bf16" : "f16"),
            0);
        assert_near(rt_get_number(result, "stagnation_share"), bf16 ? 0.958 : 0.666, 0.002);
        assert_between(rt_get_number(result, "bias_fraction"), 0.999, 1);
        assert_contains(dump(rt_get(result, "notes")), "Outside the model");
    }
}

static void centred_slopes_hold_in_four_precisions(void **state) {
    for (rt_format format = RT_F64; format <= RT_BF16; format++) {
        json_t *document =
            run_json(0, "roundtree sweep pairwise blocked sequential --trials 800 --type %s",
                     rt_format_name(format));
        assert_near(figure(document, "pairwise", "model_slope"), 0.579, 0.001);
        assert_near(figure(document, "pairwise", "slope"), 0.58, 0.04);
        assert_near(figure(document, "blocked", "slope"), 0.75, 0.04);
        assert_near(figure(document, "sequential", "slope"), 1, 0.04);
    }
}

static void significands_explain_nu(void **state) {
    const json_t *result =
        result_at(run_json(0, "roundtree measure sequential:1024 --diagnostics"), 0);
    assert_near(rt_get_number(result, "nu_effective"), 0.19, 0.1);
    RT_EACH (bin, rt_get(result, "significands")) { /* Benford's law for their shares */
        assert_near(rt_get_number(bin, "share"),
                    log2((5.0 + (double)bin_index) / (4.0 + (double)bin_index)), 0.03);
        assert_near(rt_get_number(bin, "normalised"), 1, 0.06);
    }
    assert_int_equal(json_array_size(rt_get(result, "significands")), 4);
}

static void gemm_meets_its_calibrated_model(void **state) {
    for (int rounded = 0; rounded < 2; rounded++) {
        const json_t *result =
            result_at(run_json(0, "roundtree gemm --shape 32x64x32 --products %s",
                               rounded ? "rounded" : "fma"),
                      0);
        assert_between(pow(rt_get_number(result, "measured_over_predicted"), 2), 0.97, 1.03);
        assert_between(rt_get_number(result, "r_f"), 4.7e-17, 5.75e-17);
        assert_true(!rounded || fabs(rt_get_number(result, "crossover") - 1.97) < 0.1);
    }
    write_text("x", "1e16\n1\n-1e16\n");
    write_text("y", "1 1 1\n");
    assert_number(result_at(run_json(0, "roundtree gemm --left y --right x"), 0), "max_abs_error",
                  1);
    assert_number(
        result_at(run_json(0, "roundtree gemm '((0,2),1);' --left x --right x --type f32"), 0),
        "leaves", 3);
}

static void numpys_tree_meets_the_constant(void **state) {
    RT_EACH (
        size,
        rt_get(result_at(
                   run_json(0, "roundtree sweep numpy --leaves 128,4096,32768 --dist uniform:-1,1"),
                   0),
               "sizes"))
        assert_near(rt_get_number(size, "measured_rms"),
                    rt_get_number(size, "predicted_rms_constant_nu"), 0.07);
}

static void stochastic_rounding_meets_its_recurrence(void **state) {
    static const char *const studies[] = {
        "measure sequential:512 --dist uniform:0,1 --type bf16 --trials 4000",
        "measure blocked:60:7 --local pairwise:4 --trials 4000", "gemm --shape 8x64x8 --type f16"};
    for (size_t i = 0; i < RT_LENGTH(studies); i++) {
        const json_t *result =
            result_at(run_json(0, "roundtree %s --rounding stochastic", studies[i]), 0);
        assert_between(1, rt_get_item(result, "measured_over_recurrence_interval", 0),
                       rt_get_item(result, "measured_over_recurrence_interval", 1));
    }
}

static void the_kernel_is_exported(void **state) {
    assert_string_equal(run(0, "roundtree score sequential:3 --kernel -").out,
                        "2,2,1\n2,2,1\n1,1,1\n");
}

RUN_SHELL_TESTS(TEST(huffman_meets_its_entropy_bound), TEST(correlation_multiplies_a_chains_cost),
                TEST(design_beats_the_doubling_gap), TEST(positive_low_precision_sums_stagnate),
                TEST(centred_slopes_hold_in_four_precisions), TEST(significands_explain_nu),
                TEST(gemm_meets_its_calibrated_model), TEST(numpys_tree_meets_the_constant),
                TEST(stochastic_rounding_meets_its_recurrence), TEST(the_kernel_is_exported))
