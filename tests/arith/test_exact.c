/* Exact sums against MPFR. */
#include "support/support.h"

#include <roundtree/exact.h>

#include "arith/columns.h"

enum { LONGEST = 40000 };

static double values[LONGEST];

static void assert_exact(const double *terms, size_t count) {
    for (rt_format format = RT_F64; format <= RT_BF16; format++) {
        double expected = oracle_sum(format, terms, count);
        for (size_t isa = 0; next_instruction_set(&isa);)
            assert_same_bits(rt_exact_sum(format, terms, count), expected);
    }
    if (count > 0 && isfinite(terms[0]))
        assert_same_bits(rt_exact_error(terms[0], terms, count),
                         oracle_error(terms[0], terms, count));
}

static void edge_cases_match_mpfr(void **state) {
    static const double cases[][4] = {
        {DBL_MAX, DBL_MAX, -DBL_MAX, 0},
        {DBL_MAX, 0x1p970, 0, 0},
        {DBL_MAX, 0x1p970, -0x1p-1074, 0},
        {1, 0x1p-53, 0, 0},
        {1, 0x1p-53, 0x1p-1074, 0},
        {1 + 0x1p-52, 0x1p-53, 0, 0},
        {1, 0x1p-24, 0x1p-200, 0}, /* rounding to f64 first would get f32 wrong */
        {0x1p-1074, 0x1p-1074, -0x1p-1022, 0},
        {0x1p-150, 0, 0, 0},
        {-0x1p-150, -0x1p-900, 0, 0},
        {65504, 16, -0x1p-24, 0},
        {1e308, 1, -1e308, -1},
        {-0.0, -0.0, -0.0, -0.0},
        {-0.0, 0, -0.0, -0.0},
        {INFINITY, -DBL_MAX, 1, 0},
        {INFINITY, -INFINITY, 1, 0},
        {1, NAN, 1, 0},
    };
    assert_exact(values, 0);
    for (size_t i = 0; i < RT_LENGTH(cases); i++)
        assert_exact(cases[i], 4);
}

static void seeded_hard_cases_match_mpfr(void **state) {
    static const int spans[] = {0, 10, 26, 27, 28, 66, 67, 68, 106, 107, 108, 300, 2097};
    for (size_t round = 0; round < 400; round++) {
        int span = spans[round % RT_LENGTH(spans)];
        int low = -1074 + (int)random_below((size_t)(2098 - span));
        low = round % 5 == 0                 ? 1023 - span
              : round % 5 == 1               ? -1074
              : round % 5 == 2 && span < 300 ? -span
                                             : low;
        size_t count = 1 + random_below(round % 16 == 0 ? LONGEST : 3000);
        for (size_t i = 0; i < count; i++)
            values[i] = random_below(50) ? random_double(low, low + span) : 0;
        for (size_t i = 0; round % 3 == 0 && i < count / 2; i++) /* cancellation, total if even */
            values[count - 1 - i] = -values[i];
        for (size_t i = 0; round % 7 == 0 && i < count; i++)
            values[i] = fabs(values[i]);
        assert_exact(values, count);
    }
}

static void full_bins_and_hidden_specials_are_handled(void **state) {
    for (size_t i = 0; i < LONGEST; i++)
        values[i] = i % 100 ? -0x1.fffffffffffffp1000 : 0x1p-1070;
    assert_exact(values, LONGEST);
    for (size_t i = 0; i < LONGEST; i++) /* so that a spill is not lost in an overflow */
        values[i] = i % 100 ? values[i] * 0x1p-500 : values[i];
    assert_exact(values, LONGEST);
    values[12345] = INFINITY;
    assert_exact(values, LONGEST);
    values[23456] = NAN;
    assert_exact(values, LONGEST);
}

static void columns_that_outgrow_two_doubles_match_mpfr(void **state) {
    enum { ROWS = 6, COLUMNS = 300 };
    static double terms[COLUMNS][ROWS];
    static double packed[ROWS][COLUMNS];
    const char *rows[ROWS];
    for (rt_format format = RT_F64; format <= RT_F32; format++) {
        for (size_t c = 0; c < COLUMNS; c++)
            draw_hard_terms(c, format, ROWS, terms[c], values);
        for (size_t r = 0; r < ROWS; r++) {
            for (size_t c = 0; c < COLUMNS; c++)
                values[c] = terms[c][r];
            rt_pack(format, values, COLUMNS, packed[r]);
            rows[r] = (const char *)packed[r];
        }
        rt_exact_columns(format, rows, ROWS, COLUMNS, packed[0]);
        rt_unpack(format, packed[0], COLUMNS, values);
        for (size_t c = 0; c < COLUMNS; c++)
            assert_same_bits(values[c], oracle_sum(format, terms[c], ROWS));
    }
}

RUN_TESTS(NULL, NULL, TEST(edge_cases_match_mpfr), TEST(seeded_hard_cases_match_mpfr),
          TEST(columns_that_outgrow_two_doubles_match_mpfr),
          TEST(full_bins_and_hidden_specials_are_handled))
