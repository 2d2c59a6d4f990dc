/* Elementary functions from +, ×, ÷ and bit operations alone, accurate to a few ulps.
 *
 * Random inputs must have the same bits on every rank, and libm's last bit varies with its version
 * and the CPU. These also vectorise, since they do not branch. */
#ifndef RT_ARITH_ELEMENTARY_H
#define RT_ARITH_ELEMENTARY_H

#include "arith/format.h"

#define RT_LN2_HIGH 0x1.62e42feep-1 /* 32 bits, so that its product with an exponent is exact */
#define RT_LN2_LOW 0x1.a39ef35793c76p-33

/* An integer below 2^52 as a double. AVX2 has no instruction for it. */
static inline double rt_small_integer(uint64_t n) {
    return rt_from_bits(rt_bits(0x1p52) | n) - 0x1p52;
}

/* The top 53 bits as a number in [0, 1). */
static inline double rt_unit_interval(uint64_t bits) {
    return rt_small_integer(bits >> 12) * 0x1p-52 + rt_small_integer(bits >> 11 & 1) * 0x1p-53;
}

/* For normal x > 0. With x = 2^e·m, m in [√½, √2) and s = (m − 1)/(m + 1):
 * ln x = e·ln 2 + 2(s + s³/3 + s⁵/5 + ...). */
static inline double rt_log(double x) {
    uint64_t shifted = rt_bits(x) + (rt_bits(1.0) - rt_bits(M_SQRT1_2));
    double e = rt_small_integer(shifted >> RT_FRACTION_BITS) - RT_EXPONENT_BIAS;
    double m = rt_from_bits((shifted & RT_FRACTION_MASK) + rt_bits(M_SQRT1_2));
    double s = (m - 1) / (m + 1);
    double series = 2.0 / 19;
#pragma GCC unroll 9
    for (int n = 17; n > 0; n -= 2)
        series = series * (s * s) + 2.0 / n;
    return e * M_LN2 + s * series;
}

/* With x = n·ln 2 + r: e^x = 2^n·(1 + r + r²/2! + ...). */
static inline double rt_exp(double x) {
    x = fmin(fmax(x, -800), 800); /* beyond these the result is 0 or infinity anyway */
    double n = nearbyint(x * M_LOG2E);
    double r = x - n * RT_LN2_HIGH - n * RT_LN2_LOW;
    double series = 1;
#pragma GCC unroll 13
    for (int k = 13; k > 0; k--)
        series = 1 + series * (r * (1.0 / k));
    return ldexp(series, (int)n);
}

/* sin x for |x| ≤ π/4, by its Taylor series. */
static inline double rt_small_sine(double x) {
    static const double coefficients[] = {
        -1.0 / 1307674368000, 1.0 / 6227020800, -1.0 / 39916800, 1.0 / 362880,
        -1.0 / 5040,          1.0 / 120,        -1.0 / 6,        1,
    };
    double series = coefficients[0];
#pragma GCC unroll 7
    for (int i = 1; i < 8; i++)
        series = series * (x * x) + coefficients[i];
    return x * series;
}

#endif
