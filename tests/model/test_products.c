/* Stochastic rounding and GEMM. */
#include "support/support.h"

#include <roundtree/gemm.h>
#include <roundtree/theory.h>

/* x + ulp/4 goes up a quarter of the time: ψ = (1/4)(3/4)h². Below a power of two, h halves. */
static void one_stochastic_addition_has_the_closed_form(void **state) {
    RT_OWNED_BY(rt_tree) *tree = tree_of("pairwise:2");
    for (rt_format format = RT_F64; format <= RT_BF16; format++)
        for (int below = 0; below < 2; below++) {
            double h = (below ? 1 : 2) * rt_unit_roundoff(format);
            rt_inputs *inputs;
            rt_accuracy a;
            assert_ok(rt_inputs_from_data(1, 2, (double[]){-1, below ? h / 4 : -h / 4}, &inputs));
            assert_ok(rt_measure(
                tree, &(rt_experiment){inputs, .format = format, .rounding = RT_STOCHASTIC}, &a));
            rt_inputs_free(inputs);
            assert_near(a.recurrence_rms, h * sqrt(3.0 / 16), 1e-14);
            assert_near(a.measured_rms, a.recurrence_rms, 0.02);
            assert_same_bits(a.max_abs_error, 0.75 * h);
            assert_between(a.bias_fraction, 0, 1e-3);
        }
}

static double oracle_fma(rt_format format, double a, double b, double c) {
    mpfr_t x;
    mpfr_init2(x, ORACLE_BITS);
    mpfr_set_d(x, a, MPFR_RNDN);
    mpfr_mul_d(x, x, b, MPFR_RNDN);
    mpfr_add_d(x, x, c, MPFR_RNDN);
    double result = oracle_round(format, x);
    mpfr_clear(x);
    return result;
}

enum { M = 18, K = 9, N = 19 };

static double a[M][K];
static double b[K][N];

static double oracle_entry_error(rt_format format, size_t i, size_t j, bool fused) {
    double sum = 0;
    double halves[K][2];
    for (size_t l = 0; l < K; l++) {
        sum = fused ? oracle_fma(format, a[i][l], b[l][j], sum)
                    : oracle_fma(format, oracle_fma(format, a[i][l], b[l][j], 0), 1, sum);
        halves[l][0] = oracle_fma(RT_F64, a[i][l], b[l][j], 0);
        halves[l][1] = oracle_fma(RT_F64, a[i][l], b[l][j], -halves[l][0]);
    }
    return oracle_error(sum, &halves[0][0], (size_t)2 * K);
}

/* <K,G> with G = (AᵀA)∘(BBᵀ), from the definition. */
static double gram_contraction(const rt_tree *tree) {
    uint32_t kernel[K][K];
    double total = 0;
    assert_ok(rt_tree_kernel(tree, &kernel[0][0]));
    for (size_t n = 0; n < (size_t)K * K * M * N; n++) {
        size_t l = n % K;
        size_t r = n / K % K;
        size_t i = n / K / K % M;
        size_t j = n / K / K / M;
        total += kernel[l][r] * a[i][l] * a[i][r] * b[l][j] * b[r][j];
    }
    return total;
}

static void given_matrices_get_mpfrs_errors(void **state) {
    RT_OWNED_BY(rt_tree) *tree = tree_of("sequential:9");
    for (int round = 0; round < 2 * RT_FORMAT_COUNT; round++) {
        rt_format format = (rt_format)(round / 2);
        for (size_t n = 0; n < (size_t)K * N; n++)
            a[n / K % M][n % K] = rt_round(format, random_double(-2, 2)),
                             b[n % K][n / K] = rt_round(format, random_double(-2, 2));
        double squares = 0;
        double largest = 0;
        for (size_t n = 0; n < (size_t)M * N; n++) {
            double error = oracle_entry_error(format, n / N, n % N, round % 2);
            squares += error * error;
            largest = fmax(largest, fabs(error));
        }
        rt_gemm_accuracy got;
        assert_ok(rt_measure_gemm(tree, &(rt_gemm){M, N, &a[0][0], &b[0][0], round % 2},
                                  &(rt_experiment){.format = format}, &got));
        assert_same_bits(got.max_abs_error, largest);
        assert_near(got.measured_rms, sqrt(squares / (M * N)), 1e-13);
        assert_near(got.expected_cost, gram_contraction(tree), 1e-10);
    }
}

RUN_TESTS(NULL, NULL, TEST(one_stochastic_addition_has_the_closed_form),
          TEST(given_matrices_get_mpfrs_errors))
