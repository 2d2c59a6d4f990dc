/* Exact sums of whole arrays.
 *
 * Adding terms to an accumulator one by one is slow. So an array is taken in blocks that fit the
 * L1 cache, and each goes in by the fastest way that suits its numbers. All the ways are exact,
 * so the choice never changes a result.
 *
 *     the block                            the way in
 *     has similar magnitudes, as most do   slicing, in simd/slice.c
 *     is "wide": magnitudes far apart      scattering, in simd/scatter.c
 *     follows wide ones, in a long array   one bin for each exponent, in exponent_bins.c
 *     is tiny, or has a NaN or infinity    rt_accumulator_add, term by term
 *
 * Products of similar magnitudes are sliced as they are made. Other products, and floats, are first
 * turned into blocks of doubles with the same exact sum. */
#include <roundtree/exact.h>

#include "arith/environment.h"
#include "arith/exponent_bins.h"
#include "arith/simd.h"

enum {
    /* With fewer terms than these, a SIMD routine costs more to start than it saves. */
    WORTH_SLICING = 4,
    WORTH_SCATTERING = 24,
    WIDE_BLOCKS_BEFORE_BINNING = 2,
    BINNED_AT_ONCE = 1 << 20,
    CONVERTED_AT_ONCE = 1024, /* the factors and the products stay in the L1 cache */
};

/* Adds up to RT_BLOCK values, and returns whether they were too wide to slice. `upcoming` is
 * what the caller will read next, and is only prefetched. */
static bool add_block(rt_accumulator *sum, const double *values, size_t count,
                      const void *upcoming) {
    const rt_simd_routines *simd = rt_active_simd();
    rt_block_outcome outcome = count < WORTH_SLICING
                                   ? RT_BLOCK_LEFT
                                   : simd->slice(values, count, (uintptr_t)upcoming, sum);
    if (outcome == RT_BLOCK_TOO_WIDE && count >= WORTH_SCATTERING)
        simd->scatter(values, count, sum);
    else if (outcome != RT_BLOCK_ADDED)
        for (size_t i = 0; i < count; i++)
            rt_accumulator_add(sum, values[i]);
    return outcome == RT_BLOCK_TOO_WIDE;
}

/* After a few wide blocks in a row, the next long stretch is taken to be wide too, and goes
 * through the exponent bins unexamined. After it, slicing is tried again. */
static void add_blocks(rt_accumulator *sum, const double *values, size_t count) {
    size_t wide_blocks = 0;
    while (count > 0) {
        size_t some;
        if (wide_blocks >= WIDE_BLOCKS_BEFORE_BINNING && count >= RT_WORTH_BINNING) {
            some = RT_MIN(count, BINNED_AT_ONCE);
            rt_add_through_bins(sum, values, some);
            wide_blocks = 0;
        } else {
            some = RT_MIN(count, RT_BLOCK);
            bool was_wide = add_block(sum, values, some, values + some);
            wide_blocks = was_wide ? wide_blocks + 1 : 0;
        }
        values += some;
        count -= some;
    }
}

void rt_accumulator_add_all(rt_accumulator *sum, const double *values, size_t count) {
    rt_fp_environment saved = rt_enter_default_arithmetic();
    add_blocks(sum, values, count);
    rt_leave_default_arithmetic(saved);
}

/* A product is its rounded value plus a rest, and both are doubles unless one of them is out of
 * range. So the products make two blocks. Any that do not split are added one by one. */
static void add_some_products(rt_accumulator *sum, const double *x, const double *y, size_t count) {
    _Alignas(64) double rounded[CONVERTED_AT_ONCE];
    _Alignas(64) double rests[CONVERTED_AT_ONCE];
    size_t kept = count;
    if (!rt_active_simd()->multiply(x, y, count, rounded, rests)) {
        kept = 0;
        for (size_t i = 0; i < count; i++) {
            if (isnan(rests[i])) {
                rt_accumulator_add_product(sum, x[i], y[i]);
                continue;
            }
            rounded[kept] = rounded[i];
            rests[kept++] = rests[i];
        }
    }
    add_block(sum, rounded, kept, x + count);
    /* A rest of +0 must not hide that every product is -0. */
    int64_t other_terms = sum->words[RT_OTHER_TERMS] != 0;
    add_block(sum, rests, kept, y + count);
    sum->words[RT_OTHER_TERMS] = other_terms;
}

void rt_accumulator_add_products(rt_accumulator *sum, const double *x, const double *y,
                                 size_t count) {
    rt_fp_environment saved = rt_enter_default_arithmetic();
    for (size_t first = 0; first < count; first += CONVERTED_AT_ONCE) {
        size_t some = RT_MIN(count - first, CONVERTED_AT_ONCE);
        if (!rt_active_simd()->slice_products(x + first, y + first, some, sum))
            add_some_products(sum, x + first, y + first, some);
    }
    rt_leave_default_arithmetic(saved);
}

/* A double holds any product of two floats. With no `y`, the terms are x. */
static void add_floats(rt_accumulator *sum, const float *x, const float *y, size_t count) {
    rt_fp_environment saved = rt_enter_default_arithmetic();
    _Alignas(64) double terms[CONVERTED_AT_ONCE];
    for (size_t first = 0; first < count; first += CONVERTED_AT_ONCE) {
        size_t some = RT_MIN(count - first, CONVERTED_AT_ONCE);
        rt_active_simd()->widen(x + first, y ? y + first : NULL, some, terms);
        add_block(sum, terms, some, x + first + some);
    }
    rt_leave_default_arithmetic(saved);
}

void rt_accumulator_add_all_f32(rt_accumulator *sum, const float *values, size_t count) {
    add_floats(sum, values, NULL, count);
}

void rt_accumulator_add_products_f32(rt_accumulator *sum, const float *x, const float *y,
                                     size_t count) {
    add_floats(sum, x, y, count);
}

static __attribute__((noinline)) double accumulate(rt_format format, const double *values,
                                                   size_t count) {
    rt_accumulator sum = {0};
    add_blocks(&sum, values, count);
    return rt_accumulator_round(&sum, format);
}

/* A short sum would spend most of its time on clearing and rounding an accumulator, so it first
 * tries to do without one. */
double rt_exact_sum(rt_format format, const double *values, size_t count) {
    double sum = count <= RT_SHORT_SUM ? rt_active_simd()->sum_short(format, values, count) : NAN;
    return isnan(sum) ? accumulate(format, values, count) : sum;
}

double rt_exact_error(double computed, const double *values, size_t count) {
    rt_accumulator excess = {0};
    add_blocks(&excess, values, count);
    rt_accumulator_add(&excess, -computed);
    return 0 - rt_accumulator_round(&excess, RT_F64);
}
