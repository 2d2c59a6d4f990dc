/* The audit's wide numbers and its order-free sums, against MPFR. */
#include "support/support.h"

#include "arith/binned.h"
#include "arith/wide_sum.h"

enum { TERMS = 12, WIDE_BITS = 33100 };

/* Builds the number twice: as the type's bits, and in MPFR from the same fields. */
static void draw(rt_number_type type, int lowest_field, int fields, uint64_t *words, mpfr_t value) {
    bool is_quad = type == RT_NUMBER_F128;
    uint64_t field = (uint64_t)lowest_field + random_below((size_t)fields);
    uint64_t sign = random_bits() & 1;
    uint64_t high = is_quad ? random_bits() >> 16 : 0;
    words[0] = is_quad ? random_bits() : random_bits() >> 1 | (uint64_t)(field > 0) << 63;
    words[1] = (sign << 15 | field) << (is_quad ? 48 : 0) | high;
    mpfr_set_ui(value, high | (uint64_t)(is_quad && field > 0) << 48, MPFR_RNDN);
    mpfr_mul_2ui(value, value, 64, MPFR_RNDN);
    mpfr_add_ui(value, value, words[0], MPFR_RNDN);
    mpfr_mul_2si(value, value, (long)RT_MAX(field, 1) - 16383 - (is_quad ? 112 : 63), MPFR_RNDN);
    mpfr_setsign(value, value, (int)sign, MPFR_RNDN);
}

static void wide_sums_match_mpfr_under_cancellation(void **state) {
    static const int ranges[][2] = {{16380, 6}, {16000, 800}, {200, 32000}};
    static rt_wide_sum sum;
    mpfr_t term;
    mpfr_t exact;
    mpfr_inits2(WIDE_BITS, term, exact, (mpfr_ptr)NULL);
    for (size_t round = 0; round < 300; round++) {
        rt_number_type type = round % 2 ? RT_NUMBER_F80 : RT_NUMBER_F128;
        rt_wide_sum_start(&sum);
        mpfr_set_zero(exact, 1);
        for (size_t i = 0; i < TERMS; i++) {
            uint64_t words[2];
            draw(type, ranges[round % 3][0], ranges[round % 3][1], words, term);
            rt_wide_sum_add(&sum, rt_number_split(type, words), false);
            mpfr_add(exact, exact, term, MPFR_RNDN);
            if (round % 5 > 1)
                continue;
            words[0] ^= round % 5; /* all but its last bit cancels, or all */
            rt_wide_sum_add(&sum, rt_number_split(type, words), true);
            rt_number_parts parts = rt_number_split(type, words);
            mpfr_sub(exact, exact, term, MPFR_RNDN);
            mpfr_set_si_2exp(term, (words[0] & 1) != parts.negative ? -1 : 1, parts.exponent,
                             MPFR_RNDN);
            if (round % 5)
                mpfr_add(exact, exact, term, MPFR_RNDN);
        }
        long double expected = mpfr_get_ld(exact, MPFR_RNDN);
        assert_true(fabsl(rt_wide_sum_value(&sum) - expected) <= 0x1p-60L * fabsl(expected));
    }
    mpfr_clears(term, exact, (mpfr_ptr)NULL);
}

static long double loaded(rt_number_type type, const void *number) {
    uint64_t words[2];
    rt_number_load(type, number, 0, 1, words);
    return rt_number_value(type, words);
}

static void numbers_load_as_the_compiler_stores_them(void **state) {
    rt_number_type widest = LDBL_MANT_DIG == 64 ? RT_NUMBER_F80 : RT_NUMBER_F128;
    assert_true(loaded(widest, &(long double){-0.1L}) == -0.1L);
    assert_true(loaded(RT_NUMBER_F32, &(float){1e-42F}) == 1e-42F);
    assert_true(loaded(RT_NUMBER_I16, &(int16_t){-300}) == -300);
    assert_true(loaded(RT_NUMBER_I64, &(int64_t){INT64_MIN}) == -0x1p63L);
    assert_true(loaded(RT_NUMBER_U32, &(uint32_t){UINT32_MAX}) == UINT32_MAX);
    assert_true(isnan(loaded(widest, &(long double){NAN})));
    assert_true(rt_all_finite(RT_NUMBER_F64, (double[]){DBL_MAX, -DBL_MAX, 0}, 3));
    assert_false(rt_all_finite(RT_NUMBER_F64, (double[]){1, 2, -INFINITY}, 3));
    assert_false(rt_all_finite(RT_NUMBER_F32, (float[]){FLT_MAX, NAN}, 2));
    assert_false(rt_all_finite(widest, (long double[]){1, INFINITY}, 2));
}

static void a_binned_sum_is_the_same_in_any_grouping(void **state) {
    for (size_t round = 0; round < 200; round++) {
        double terms[TERMS];
        double largest = 0;
        rt_binned forwards = {0};
        rt_binned parts[3] = {0};
        for (size_t i = 0; i < TERMS; i++) {
            terms[i] = i == 1 ? -terms[0] : random_double(-(int)round, (int)round);
            largest = fmax(largest, fabs(terms[i]));
            rt_binned_add(&forwards, terms[i]);
        }
        for (size_t i = TERMS; i-- > 0;)
            rt_binned_add(&parts[random_below(3)], terms[i]);
        rt_binned_merge(&parts[2], &parts[0]);
        rt_binned_merge(&parts[1], &parts[2]);
        assert_memory_equal(&forwards, &parts[1], sizeof forwards);
        double exact = oracle_sum(RT_F64, terms, TERMS);
        assert_between(fabsl(rt_binned_value(&forwards) - exact), 0,
                       0x1p-53 * fabs(exact) + 0x1p-90 * largest);
    }
}

RUN_TESTS(NULL, NULL, TEST(wide_sums_match_mpfr_under_cancellation),
          TEST(numbers_load_as_the_compiler_stores_them),
          TEST(a_binned_sum_is_the_same_in_any_grouping))
