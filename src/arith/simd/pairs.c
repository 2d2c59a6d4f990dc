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

static inline void add_to_apart(double *restrict high, double *restrict low, double *restrict lost,
                                const double *restrict terms, size_t count) {
    for (size_t i = 0; i < count; i++)
        rt_add_to_running((rt_running_sums){high, low, lost}, i, terms[i]);
}

void RT_SIMD(add_to_each)(rt_running_sums sums, const double *terms, size_t count) {
    add_to_apart(sums.high, sums.low, sums.lost, terms, count);
}

/* The terms are dealt out to several running sums, which the CPU can add to at once, and those are
 * gathered at the end. */
void RT_SIMD(add_to_one)(rt_running_sums sum, const double *terms, size_t count) {
    enum { LANES = 2 * WIDTH };
    double high[LANES] = {0};
    double low[LANES] = {0};
    double lost[LANES] = {0};
    size_t done = 0;
    for (; done + LANES <= count; done += LANES)
        add_to_apart(high, low, lost, terms + done, LANES);
    add_to_apart(high, low, lost, terms + done, count - done);
    for (size_t half = LANES / 2; half > 0; half /= 2) {
        add_to_apart(high, low, lost, high + half, half);
        add_to_apart(high, low, lost, low + half, half);
        for (size_t i = 0; i < half; i++)
            lost[i] += lost[i + half];
    }
    rt_add_to_running(sum, 0, high[0]);
    rt_add_to_running(sum, 0, low[0]);
    *sum.lost += lost[0];
}
