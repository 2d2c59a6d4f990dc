/* Sums held exactly in two doubles. That covers ordinary data, whose terms lie within about 2^40 of
 * each other; a sum that does not fit says so, and its caller falls back to the accumulator. */
#ifndef RT_ARITH_PAIR_H
#define RT_ARITH_PAIR_H

#include "arith/format.h"

typedef struct rt_pair {
    double high, low; /* `low` is NaN once anything has been lost, or was not finite */
} rt_pair;

/* Knuth's TwoSum: high + low = a + b, exactly. */
static inline rt_pair rt_two_sum(double a, double b) {
    double sum = a + b;
    double b_seen = sum - a;
    return (rt_pair){sum, (a - (sum - b_seen)) + (b - b_seen)};
}

/* Commutative to the last bit, so ranks that add in mirror image agree on whether it fitted. */
static inline rt_pair rt_pair_add(rt_pair a, rt_pair b) {
    rt_pair highs = rt_two_sum(a.high, b.high);
    rt_pair lows = rt_two_sum(a.low, b.low);
    rt_pair rest = rt_two_sum(highs.low, lows.high);
    /* Next to the largest double, TwoSum overflows for one order of its operands alone. */
    bool fits = (lows.low == 0) & (rest.low == 0) & (fabs(a.high) + fabs(b.high) < 0x1p1023);
    return (rt_pair){highs.high, fits ? rest.high : NAN};
}

/* The pair's value rounded once to the format; NaN if the pair is not exact. */
static inline double rt_pair_round(rt_pair pair, rt_format format) {
    rt_pair sum = pair.low == 0 ? pair : rt_two_sum(pair.high, pair.low); /* which keeps a -0 */
    if (format == RT_F64)
        return sum.high;
    /* Rounding to odd first makes the second rounding right (Boldo and Melquiond, 2008). */
    if (sum.low != 0 && !(rt_bits(sum.high) & 1))
        sum.high = nextafter(sum.high, copysign(INFINITY, sum.low));
    return rt_round(format, sum.high);
}

/* sums[i] is the correctly rounded sum of rows[r][i] over the rows, all stored in `format`. `sums`
 * may be one of the rows. */
void rt_exact_columns(rt_format format, const char *const *rows, size_t row_count, size_t columns,
                      void *sums);

#endif
