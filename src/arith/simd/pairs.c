/* The SIMD routines for sums in pairs of doubles. arith/pair.h explains both kinds of pair. */
#include "arith/pair.h"
#include "arith/simd/vector.h"

void RT_SIMD(add_to_pairs)(double *restrict high, double *restrict low,
                           const double *restrict terms, size_t count) {
    for (size_t i = 0; i < count; i++) {
        rt_pair highs = rt_two_sum(high[i], terms[i]);
        rt_pair rest = rt_two_sum(highs.low, low[i]);
        high[i] = highs.high;
        low[i] = rt_from_bits(rt_bits(rest.high) |
                              (rest.low != 0 ? UINT64_MAX : 0)); /* a NaN, without a branch */
    }
}

bool RT_SIMD(round_pairs)(const double *restrict high, const double *restrict low, size_t count,
                          double *restrict sums) {
    uint64_t inexact = 0;
    for (size_t i = 0; i < count; i++) {
        sums[i] = high[i] - (0 - low[i]); /* which keeps a -0, as high + low would not */
        inexact |= isnan(sums[i]) ? 1U : 0U;
    }
    return !inexact;
}

void RT_SIMD(add_bounded)(const rt_pair *restrict left, rt_pair *restrict sums, size_t count) {
    for (size_t i = 0; i < count; i++) {
        rt_pair sum = rt_bounded_add(left[i], sums[i]);
        sums[i].high = sum.high;
        sums[i].low = sum.low;
    }
}
