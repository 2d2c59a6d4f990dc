/* The exact sum of finite numbers of any type that an audit reads, up to quad precision. An
 * audit measures each error against one.
 *
 * It is a fixed-point number in base 2^32, as an accumulator is (arith/accumulator.h). But the
 * range of a quad needs 8 KiB of digits, so it clears and reads only those that its terms reach.
 * It neither merges nor rounds correctly. */
#ifndef RT_ARITH_WIDE_SUM_H
#define RT_ARITH_WIDE_SUM_H

#include "arith/number.h"

enum {
    RT_WIDE_LOWEST_EXPONENT = -16494, /* of the least subnormal quad */
    RT_WIDE_DIGITS = (16384 - RT_WIDE_LOWEST_EXPONENT) / 32 + 8,
};

/* Only the digits from `first` up to `end` are in use, so ordinary sums touch few. It holds 2^29
 * terms. */
typedef struct rt_wide_sum {
    size_t first, end;
    int64_t digits[RT_WIDE_DIGITS]; /* base 2^32, with carries not passed on */
} rt_wide_sum;

static inline void rt_wide_sum_start(rt_wide_sum *sum) {
    sum->first = sum->end = 0;
}

/* Adds the term, or with `subtract` takes it away. */
void rt_wide_sum_add(rt_wide_sum *sum, rt_number_parts term, bool subtract);

/* The sum, to within a few units of a long double's last place. It is 0 only if the sum is. */
long double rt_wide_sum_value(const rt_wide_sum *sum);

#endif
