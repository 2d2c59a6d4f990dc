/* The public accumulator against MPFR, on every instruction set and any split. */
#include "support/support.h"

#include <roundtree/accumulator.h>
#include <roundtree/exact.h>

#include <fenv.h>

enum { LONGEST = 6000, PARTS = 3 };

static double x[LONGEST], y[LONGEST];
static float x32[LONGEST], y32[LONGEST];

static void add_stretch(rt_accumulator *sum, rt_format format, bool multiplies, size_t first,
                        size_t count) {
    if (random_below(4) == 0)
        for (size_t i = first; i < first + count; i++)
            multiplies ? rt_accumulator_add_product(sum, x[i], y[i])
                       : rt_accumulator_add(sum, x[i]);
    else if (format == RT_F32 && multiplies)
        rt_accumulator_add_products_f32(sum, x32 + first, y32 + first, count);
    else if (format == RT_F32)
        rt_accumulator_add_all_f32(sum, x32 + first, count);
    else if (multiplies)
        rt_accumulator_add_products(sum, x + first, y + first, count);
    else
        rt_accumulator_add_all(sum, x + first, count);
}

static rt_accumulator in_random_parts(rt_format format, bool multiplies, size_t count) {
    rt_accumulator parts[PARTS] = {0};
    for (size_t first = 0, some; first < count; first += some) {
        some = random_below(3) ? count - first : 1 + random_below(count - first);
        add_stretch(&parts[random_below(PARTS)], format, multiplies, first, some);
    }
    for (size_t i = 1; i < PARTS; i++)
        rt_accumulator_merge(&parts[0], &parts[i]);
    return parts[0];
}

static void assert_exact(rt_format format, size_t count) {
    rt_pack(RT_F32, x, count, x32);
    rt_pack(RT_F32, y, count, y32);
    double sum = oracle_sum(format, x, count);
    double dot = oracle_dot(format, x, y, count);
    for (size_t isa = 0; next_instruction_set(&isa);) {
        rt_accumulator summed = in_random_parts(format, false, count);
        rt_accumulator multiplied = in_random_parts(format, true, count);
        assert_same_bits(rt_accumulator_round(&summed, format), sum);
        assert_same_bits(rt_accumulator_round(&multiplied, format), dot);
        assert_same_bits(rt_exact_sum(format, x, count), sum);
    }
}

static void hard_sums_and_dot_products_match_mpfr(void **state) {
    for (size_t round = 0; round < 6000; round++) {
        rt_format format = round % 5 ? RT_F64 : RT_F32;
        size_t count = random_below(round % 37 == 0 ? LONGEST : round % 4 ? 20 : 300);
        draw_hard_terms(round, format, count, x, y);
        assert_exact(format, count);
    }
}

/* Whole blocks of nearly the largest numbers of one sign fill a slice's headroom, and one number
 * far below them sets how many slices there are. Taking the terms off one by one must leave
 * nothing. */
static void full_blocks_lose_no_bit_at_any_span(void **state) {
    enum { COUNT = 2048 + 5 };
    static double left[COUNT];
    static double right[COUNT];
    for (size_t isa = 0; next_instruction_set(&isa);)
        for (int span = 0; span < 330; span++) {
            int top = span % 3 ? (int)random_below(1000) - 300 : 1023 - span / 3 % 20;
            rt_accumulator sums[2] = {0};
            for (size_t i = 0; i < COUNT; i++) {
                left[i] = ldexp(span % 2 ? 2 - fabs(random_double(-40, -30)) : -2 + 0x1p-52, top);
                right[i] = 2 - fabs(random_double(-40, -30));
            }
            left[random_below(COUNT)] = random_double(top - span, top - span);
            right[random_below(COUNT)] = random_double(-span % 9, 0);
            rt_accumulator_add_all(&sums[0], left, COUNT);
            rt_accumulator_add_products(&sums[1], left, right, COUNT);
            for (size_t i = 0; i < COUNT; i++) {
                rt_accumulator_add(&sums[0], -left[i]);
                rt_accumulator_add_product(&sums[1], -left[i], right[i]);
            }
            assert_same_bits(rt_accumulator_round(&sums[0], RT_F64), 0);
            assert_same_bits(rt_accumulator_round(&sums[1], RT_F64), 0);
        }
}

static void products_out_of_range_are_exact(void **state) {
    static const double cases[][2][3] = {
        {{DBL_MAX, -DBL_MAX, 3}, {DBL_MAX, DBL_MAX, 0.1}},
        {{0x1p600, 0, 0}, {0x1p600, 0, 0}},
        {{0x1p-1074, 0x1p-1074, 0}, {0.5, 0x1p-1074, 0}},
        {{0x1p-1074, 0, 0}, {0.5, 0, 0}},
        {{-0x1p-1074, 0, 0}, {0x1p-1074, 0, 0}},
        {{0x1.0000000000001p-500, -0x1.0000000000002p-500, 0},
         {0x1.0000000000001p-470, 0x1p-470, 0}},
        {{INFINITY, 1, 1}, {0, 1, 1}},
        {{INFINITY, -DBL_MAX, 1}, {0x1p-1074, DBL_MAX, 1}},
    };
    for (size_t i = 0; i < RT_LENGTH(cases); i++) {
        memcpy(x, cases[i][0], sizeof cases[i][0]);
        memcpy(y, cases[i][1], sizeof cases[i][1]);
        assert_exact(RT_F64, 3);
    }
}

/* Each merge doubles it, which soon needs carries. */
static void two_to_the_63_terms_fit(void **state) {
    rt_accumulator sum = {0};
    rt_accumulator_add(&sum, -0x1.fffffffffffffp-3);
    rt_accumulator cancelling = {0};
    rt_accumulator opposite = {0};
    rt_accumulator_add_product(&cancelling, DBL_MAX, DBL_MAX);
    rt_accumulator_add_product(&opposite, DBL_MAX, -DBL_MAX);
    for (int i = 0; i < 63; i++) {
        rt_accumulator_merge(&sum, &sum);
        rt_accumulator_merge(&cancelling, &cancelling);
        rt_accumulator_merge(&opposite, &opposite);
    }
    assert_same_bits(rt_accumulator_round(&opposite, RT_F64), -INFINITY);
    rt_accumulator_merge(&sum, &cancelling);
    rt_accumulator_merge(&sum, &opposite);
    assert_same_bits(rt_accumulator_round(&sum, RT_F64), -0x1.fffffffffffffp60);
}

static void the_programs_modes_and_flags_do_not_matter(void **state) {
    enum { COUNT = 100 };
    for (size_t round = 0; round < 100; round++) {
        rt_accumulator dot = {0};
        draw_hard_terms(round, RT_F64, COUNT, x, y);
        fesetround(FE_UPWARD);
        feclearexcept(FE_ALL_EXCEPT);
        rt_accumulator_add_products(&dot, x + 1, y + 1, COUNT - 1);
        rt_accumulator_add_product(&dot, x[0], y[0]);
        double rounded = rt_accumulator_round(&dot, RT_F64);
        float narrow = rt_accumulator_round_f32(&dot);
        assert_int_equal(fetestexcept(FE_ALL_EXCEPT), 0);
        fesetround(FE_TONEAREST);
        assert_same_bits(rounded, oracle_dot(RT_F64, x, y, COUNT));
        assert_same_bits(narrow, oracle_dot(RT_F32, x, y, COUNT));
    }
}

RUN_TESTS(NULL, NULL, TEST(hard_sums_and_dot_products_match_mpfr),
          TEST(products_out_of_range_are_exact), TEST(two_to_the_63_terms_fit),
          TEST(the_programs_modes_and_flags_do_not_matter),
          TEST(full_blocks_lose_no_bit_at_any_span))
