/* The model of one sum, against the mean of MPFR's errors on sums that differ only in those bits
 * which the model takes to be random. */
#include "support/support.h"

#include "model/rounding.h"

enum { LEAVES = 7, ROWS = 40, DRAWS = 400 };

static double variance_along(const char *tree_text, rt_format format, const double *terms) {
    rt_operand scratch[2 * LEAVES];
    RT_OWNED_BY(rt_tree) *tree = tree_of(tree_text);
    return (double)rt_tree_variance(tree, format, terms, scratch);
}

/* Keeps the sign, the exponent and the leading bits, and ends in a one and `zeros` zeros. */
static double with_random_bits(double term, rt_format format, int zeros) {
    enum { LEADING_BITS = 8 };
    int lowest = DBL_MANT_DIG - rt_formats[format].precision + zeros;
    uint64_t rest = RT_FRACTION_MASK >> LEADING_BITS;
    uint64_t bits = ((random_bits() & rest) >> lowest | 1) << lowest;
    return rt_from_bits((rt_bits(term) & ~rest) | bits);
}

static void the_model_gives_the_mean_of_the_real_errors(void **state) {
    for (size_t row = 0; row < ROWS; row++) {
        rt_format format = row % 2 ? RT_F32 : RT_F64;
        RT_OWNED_BY(rt_tree) *tree = random_tree(LEAVES);
        rt_operand scratch[2 * LEAVES];
        double terms[LEAVES];
        int zeros[LEAVES];
        double modelled[2] = {0};
        double measured[2] = {0};
        for (size_t i = 0; i < LEAVES; i++) {
            terms[i] = random_double(0, (int)row % 5);
            terms[i] = row % 3 ? terms[i] : fabs(terms[i]);
            zeros[i] = (int)random_below(1 + row % 4);
        }
        for (size_t draw = 0; draw < DRAWS; draw++) {
            for (size_t i = 0; i < LEAVES; i++)
                terms[i] = with_random_bits(terms[i], format, zeros[i]);
            modelled[0] += (double)rt_tree_variance(tree, format, terms, scratch);
            modelled[1] += (double)rt_exact_sum_variance(format, terms, LEAVES);
            measured[0] +=
                pow(oracle_error(oracle_tree_sum(tree, format, terms), terms, LEAVES), 2);
            measured[1] += pow(oracle_error(oracle_sum(format, terms, LEAVES), terms, LEAVES), 2);
        }
        assert_near(sqrt(modelled[0]), sqrt(measured[0]), 0.15);
        assert_near(sqrt(modelled[1]), sqrt(measured[1]), 0.15);
    }
}

static void exact_additions_cost_nothing(void **state) {
    static const double whole[LEAVES] = {3, 1e9, -7, 0, 12345, 0.5, 1};
    static const double mirrored[] = {0.1, 0.1, -0.3, 0.3};
    static const double subnormal[] = {0x3p-1074, 0x5p-1070, 0x7p-1050};
    assert_same_bits(variance_along("sequential:7", RT_F64, whole), 0);
    assert_same_bits((double)rt_exact_sum_variance(RT_F64, whole, LEAVES), 0);
    assert_same_bits(variance_along("((0,1),(2,3));", RT_F64, mirrored), 0);
    assert_true(variance_along("((0,2),(1,3));", RT_F64, (double[]){0.1, 0.1, 0.7, 0.7}) > 0);
    assert_same_bits(variance_along("sequential:3", RT_F64, subnormal), 0);
}

static void a_tie_and_a_lost_term_cost_just_their_errors(void **state) {
    assert_same_bits(variance_along("(0,1);", RT_F32, (double[]){0x1p24, 3}), 1);
    static const double with_dust[] = {1, 0x1p-100, 2};
    assert_same_bits(variance_along("sequential:3", RT_F64, with_dust), 0x1p-200);
    assert_same_bits((double)rt_exact_sum_variance(RT_F64, with_dust, 3), 0x1p-200);
}

static void the_ends_of_the_range_scale_like_its_middle(void **state) {
    long double middle = rt_exact_sum_variance(RT_F64, (double[]){0.1, 0.7}, 2);
    for (int exponent = -960; exponent <= 1020; exponent += 1980) {
        double terms[] = {ldexp(0.1, exponent), ldexp(0.7, exponent)};
        assert_true(middle > 0 &&
                    rt_exact_sum_variance(RT_F64, terms, 2) == ldexpl(middle, 2 * exponent));
    }
}

RUN_TESTS(NULL, NULL, TEST(the_model_gives_the_mean_of_the_real_errors),
          TEST(exact_additions_cost_nothing), TEST(a_tie_and_a_lost_term_cost_just_their_errors),
          TEST(the_ends_of_the_range_scale_like_its_middle))
