/* Described terms within one process, against MPFR. */
#include "support/described.h"

#include "arith/term_sums.h"

static double expected[MOST_DESCRIBED_SLOTS];

static void accumulators_and_decided_pairs_are_correctly_rounded(void **state) {
    static rt_accumulator sums[MOST_DESCRIBED_SLOTS];
    static rt_pair pairs[MOST_DESCRIBED_SLOTS];
    for (size_t isa = 0, round = 0; next_instruction_set(&isa);)
        for (size_t end = round + 400; round < end; round++) {
            rt_terms terms = draw_terms(round);
            rt_format format = random_below(4) ? RT_F64 : RT_F32;
            size_t slots = oracle_results(&terms, format, false, expected);
            rt_term_sums counted;
            memset(sums, 0, slots * sizeof *sums);
            assert_ok(rt_accumulator_add_terms(sums, &terms));
            assert_ok(rt_count_term_sums(&terms, false, &counted));
            assert_ok(rt_sum_terms_in_pairs(&terms, counted, pairs));
            assert_int_equal(rt_slots_of(counted), slots);
            for (size_t slot = 0; slot < slots; slot++) {
                double decided = rt_bounded_round(pairs[slot], 1, format);
                assert_same_bits(rt_accumulator_round(&sums[slot], format) + 0, expected[slot] + 0);
                if (!isnan(decided))
                    assert_same_bits(decided, expected[slot]);
            }
        }
}

/* Otherwise the second pass would cost ordinary data its time and its memory. Short sums often end
 * in a tie, so a bound that is never 0 would not do. */
static void pairs_decide_ordinary_sums(void **state) {
    enum { ROWS = 8, COLUMNS = 500 };
    static double x[ROWS][COLUMNS];
    static rt_pair pairs[COLUMNS];
    for (size_t row = 0; row < ROWS; row++)
        for (size_t column = 0; column < COLUMNS; column++)
            x[row][column] = random_double(-3, 3);
    rt_terms terms = {.axes = 2,
                      .shape = {ROWS, COLUMNS},
                      .kept_axes = RT_AXIS(1),
                      .x = {.data = x, .element = RT_DOUBLE}};
    assert_ok(rt_sum_terms_in_pairs(&terms, (rt_term_sums){COLUMNS, 1, false}, pairs));
    for (size_t column = 0; column < COLUMNS; column++)
        assert_between(rt_bounded_round(pairs[column], 2, RT_F64), -DBL_MAX, DBL_MAX);
}

static void packed_arrays_need_no_strides(void **state) {
    const float field[2][3] = {{1, 2, 3}, {4, NAN, 6}};
    const double area[3] = {10, 100, 1000};
    const int32_t is_ocean[2][3] = {{1, 1, 0}, {1, 0, 1}};
    rt_accumulator sums[2] = {0};
    assert_ok(rt_accumulator_add_terms(
        sums, &(rt_terms){.axes = 2,
                          .shape = {2, 3},
                          .kept_axes = RT_AXIS(0),
                          .x = {.data = field, .element = RT_FLOAT},
                          .y = {.data = area, .element = RT_DOUBLE, .repeats_along = RT_AXIS(0)},
                          .mask = {.data = is_ocean, .element = RT_INT32}}));
    assert_same_bits(rt_accumulator_round(&sums[0], RT_F64), 210);
    assert_same_bits(rt_accumulator_round(&sums[1], RT_F64), 6040);
}

static void faulty_descriptions_are_refused(void **state) {
    rt_accumulator sum = {0};
    const rt_array one = {.data = &(double){1}, .element = RT_DOUBLE};
    const rt_array seven = {.data = &(int32_t){7}, .element = RT_INT32};
    const struct {
        rt_terms terms;
        const char *message;
    } faults[] = {{{.axes = 17, .x = one}, "0 to 16 axes"},
                  {{.x = one, .kept_axes = 1}, "kept beyond"},
                  {{.x = {.data = one.data}}, "x needs an element type"},
                  {{.x = {.element = RT_DOUBLE}}, "x is NULL"},
                  {{.x = one, .mask = one}, "the mask cannot have"},
                  {{.x = one, .bins = seven, .bin_count = 1}, "the bin 7"},
                  {{.x = one, .bins = seven, .bin_count = SIZE_MAX}, "the limit"}};
    for (size_t i = 0; i < RT_LENGTH(faults); i++)
        assert_refused(rt_accumulator_add_terms(&sum, &faults[i].terms), faults[i].message);
    const rt_array hidden = {.data = &(bool){false}, .element = RT_BOOL};
    assert_ok(rt_accumulator_add_terms(
        &sum, &(rt_terms){.x = one, .bins = seven, .bin_count = 1, .mask = hidden}));
    assert_same_bits(rt_accumulator_round(&sum, RT_F64), 0);
}

/* Half of the squares are those of a number halfway between two doubles, give or take a speck. */
static void roots_are_correctly_rounded(void **state) {
    MPFR_DECL_INIT(exact, 2 * ORACLE_BITS);
    MPFR_DECL_INIT(square, 128);
    for (size_t round = 0; round < 2000; round++) {
        double x = random_double(-1074, 1023);
        double half = round % 2 ? rt_ulp(RT_F64, x) / 2 : random_double(-1074, 1023);
        double speck = (double)random_below(2) * 0x1p-1074;
        const double factors[][2] = {{x, x}, {x, half}, {x, half}, {half, half}, {speck, speck}};
        rt_accumulator sum = {0};
        mpfr_set_zero(exact, 1);
        for (size_t i = 0; i < RT_LENGTH(factors); i++) {
            rt_accumulator_add_product(&sum, factors[i][0], factors[i][1]);
            mpfr_set_d(square, factors[i][0], MPFR_RNDN);
            mpfr_mul_d(square, square, factors[i][1], MPFR_RNDN);
            mpfr_add(exact, exact, square, MPFR_RNDN);
        }
        mpfr_sqrt(exact, exact, MPFR_RNDN);
        for (rt_format format = RT_F64; format <= RT_F32; format++)
            assert_same_bits(rt_accumulator_root(&sum, format), oracle_round(format, exact));
    }
    rt_accumulator negative = {0};
    rt_accumulator_add(&negative, -1);
    assert_same_bits(rt_accumulator_root(&negative, RT_F64), NAN);
}

RUN_TESTS(NULL, NULL, TEST(accumulators_and_decided_pairs_are_correctly_rounded),
          TEST(pairs_decide_ordinary_sums), TEST(packed_arrays_need_no_strides),
          TEST(faulty_descriptions_are_refused), TEST(roots_are_correctly_rounded))
