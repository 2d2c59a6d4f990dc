/* Rounding to each format against MPFR. */
#include "support/support.h"

#include "arith/elementary.h"
#include "arith/simd.h"

static void assert_rounds_as_mpfr(rt_format format, double *x, size_t count) {
    double expected[RT_LANES];
    double rounded[RT_LANES] = {0};
    for (size_t i = 0; i < count; i++) {
        expected[i] = oracle_sum(format, &x[i], 1);
        assert_same_bits(rt_round(format, x[i]), expected[i]);
    }
    for (size_t isa = 0; next_instruction_set(&isa);) {
        memcpy(rounded, x, count * sizeof *x);
        rt_active_simd()->round(format, rounded, RT_LANES);
        for (size_t i = 0; i < count; i++)
            assert_same_bits(rounded[i], expected[i]);
    }
}

/* Every number, every midpoint, and the doubles on both sides of each midpoint. */
static void every_16_bit_value_and_tie_rounds_as_mpfr(void **state) {
    for (rt_format format = RT_F16; format <= RT_BF16; format++) {
        for (unsigned code = 0; code <= UINT16_MAX; code++) {
            uint16_t stored = (uint16_t)code;
            double x;
            rt_unpack(format, &stored, 1, &x);
            rt_pack(format, &x, 1, &stored);
            assert_true(isnan(x) || stored == code);
            double tie = x + copysign(rt_ulp(format, x) / 2, x);
            assert_rounds_as_mpfr(
                format, (double[]){x, tie, nextafter(tie, 0), nextafter(tie, 2 * tie)}, 4);
        }
    }
}

static void storage_follows_the_standards(void **state) {
    const uint16_t halves[] = {0x3c00, 0xc000, 0x7bff, 0x0001, 0x7c00};
    const double expected[] = {1, -2, 65504, 0x1p-24, INFINITY};
    double values[5];
    rt_unpack(RT_F16, halves, 5, values);
    assert_memory_equal(values, expected, sizeof values);
    for (uint32_t code = 0; code <= UINT16_MAX; code++) { /* bf16 is the top half of an f32 */
        uint32_t bits = code << 16;
        rt_unpack(RT_BF16, &(uint16_t){(uint16_t)code}, 1, &values[0]);
        float single;
        memcpy(&single, &bits, sizeof single);
        assert_same_bits(values[0], single);
    }
}

static void random_doubles_round_as_mpfr(void **state) {
    for (size_t i = 0; i < 3000; i++) {
        double x[] = {random_double(-160, 130), random_double(-30, 18), random_double(-1074, 1023)};
        assert_rounds_as_mpfr((rt_format)(i % RT_FORMAT_COUNT), x, RT_LENGTH(x));
    }
}

static void elementary_functions_are_close_to_libm(void **state) {
    for (size_t i = 0; i < 20000; i++) {
        double x = fabs(random_double(-60, 60));
        double y = random_double(-10, 8);
        double angle = random_double(-20, -1) * M_PI_4;
        assert_near(rt_log(x), log(x), 1e-15);
        assert_near(rt_exp(y), exp(y), 1e-15);
        assert_near(rt_small_sine(angle), sin(angle), 1e-15);
    }
}

RUN_TESTS(NULL, NULL, TEST(every_16_bit_value_and_tie_rounds_as_mpfr),
          TEST(storage_follows_the_standards), TEST(random_doubles_round_as_mpfr),
          TEST(elementary_functions_are_close_to_libm))
