/* Sums held in two doubles: `high` is the sum as a plain loop has it, and `low` gathers the
 * rounding errors of that. A pair has 16 bytes where an accumulator has 1152, so it suits many
 * sums at once.
 *
 * A pair holds ordinary data exactly, where the terms lie within about 2^40 of each other. There
 * are two kinds, which differ in what they do when `low` cannot hold all the errors:
 *
 * - An exact pair gives up, and makes `low` NaN. That is the cheaper kind (add_to_pairs in
 *   arith/simd.h).
 * - A bounded pair goes on, and keeps a bound on what it lost. It can then still be rounded
 *   correctly, unless the sum is too near a rounding boundary.
 *
 * Rounding either kind gives the correctly rounded sum or NaN. On NaN, the caller sums those
 * terms again in an accumulator. */
#ifndef RT_ARITH_PAIR_H
#define RT_ARITH_PAIR_H

#include "arith/format.h"

typedef struct rt_pair {
    double high, low; /* `low` is also NaN once a term or a partial sum was not finite */
} rt_pair;

/* Knuth's TwoSum: high + low = a + b, exactly. */
static inline rt_pair rt_two_sum(double a, double b) {
    double sum = a + b;
    double b_seen = sum - a;
    return (rt_pair){sum, (a - (sum - b_seen)) + (b - b_seen)};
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

/* What all numbers within `bound` of the pair round to; NaN if they do not all round alike. A
 * bound that is not 0 must include a margin for the rounding of low ± bound. */
static inline double rt_round_within(rt_pair pair, double bound, rt_format format) {
    if (bound == 0)
        return rt_pair_round(pair, format);
    double below = rt_pair_round((rt_pair){pair.high, pair.low - bound}, format);
    double above = rt_pair_round((rt_pair){pair.high, pair.low + bound}, format);
    return rt_bits(below) == rt_bits(above) ? below : NAN;
}

/* A bounded pair keeps its bound, the "loss", in the last 11 bits of `low`, so that it is still
 * two doubles in a message:
 *
 *     low = | sign | exponent | 41 bits of fraction | loss |
 *
 * The loss is the exponent field of a power of two that is at least what any one addition lost,
 * and 0 if none lost anything. {x, 0} is the bounded pair of x. */
#define RT_LOSS_MASK (RT_EXPONENT_MASK >> RT_FRACTION_BITS)

static inline double rt_without_loss(double low) {
    return rt_from_bits(rt_bits(low) & ~RT_LOSS_MASK);
}

/* The exponent field of the least power of two that is at least `lost`. */
static inline uint64_t rt_loss_of(double lost) {
    return ((rt_bits(lost) + RT_FRACTION_MASK) >> RT_FRACTION_BITS) & RT_LOSS_MASK;
}

static inline rt_pair rt_bounded_add(rt_pair a, rt_pair b) {
    /* Add the highs, the lows, and then the lows to the error of the highs. */
    rt_pair highs = rt_two_sum(a.high, b.high);
    rt_pair lows = rt_two_sum(rt_without_loss(a.low), rt_without_loss(b.low));
    rt_pair rest = rt_two_sum(highs.low, lows.high);
    /* Three things are lost: the errors of the last two of those sums, and the bits that make
     * way for the loss. Their total is rounded up to a power of two. */
    double low = rt_without_loss(rest.high);
    uint64_t loss = rt_loss_of(fabs(lows.low) + fabs(rest.low) + fabs(rest.high - low));
    uint64_t loss_of_a = rt_bits(a.low) & RT_LOSS_MASK;
    uint64_t loss_of_b = rt_bits(b.low) & RT_LOSS_MASK;
    loss = loss > loss_of_a ? loss : loss_of_a;
    loss = loss > loss_of_b ? loss : loss_of_b;
    return (rt_pair){highs.high, rt_from_bits(rt_bits(low) | loss)};
}

/* The correctly rounded sum of the `terms` numbers that made the pair; NaN if the pair cannot
 * tell, as when one of them or a partial sum was not finite. Each addition lost at most the
 * loss, so all together lost less than `terms` times that. */
static inline double rt_bounded_round(rt_pair pair, int terms, rt_format format) {
    double low = rt_without_loss(pair.low);
    double loss = rt_from_bits((rt_bits(pair.low) & RT_LOSS_MASK) << RT_FRACTION_BITS);
    return rt_round_within((rt_pair){pair.high, low},
                           loss == 0 ? 0 : 2 * (terms * loss + DBL_EPSILON * fabs(low)), format);
}

/* Bounded pairs while many terms are added to them, with the bound in a double of its own: the
 * total of what `low` has lost. A term costs half of what it would in rt_bounded_add. */
typedef struct rt_running_sums {
    double *high, *low, *lost;
} rt_running_sums;

static inline void rt_add_to_running(rt_running_sums sums, size_t index, double term) {
    rt_pair highs = rt_two_sum(sums.high[index], term);
    rt_pair lows = rt_two_sum(sums.low[index], highs.low);
    sums.high[index] = highs.high;
    sums.low[index] = lows.high;
    sums.lost[index] += fabs(lows.low);
}

/* `lost` was itself rounded as it grew, which the factor 2 in rt_bounded_round more than covers. */
static inline rt_pair rt_bounded_pair_of(rt_running_sums sums, size_t index) {
    rt_pair sum = rt_two_sum(sums.high[index], sums.low[index]);
    double low = rt_without_loss(sum.low);
    uint64_t loss = rt_loss_of(sums.lost[index] + fabs(sum.low - low));
    return (rt_pair){sum.high, rt_from_bits(rt_bits(low) | loss)};
}

#endif
