/* The exact sum of finite numbers of any type that an audit reads, up to quad precision. */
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

void rt_wide_sum_add(rt_wide_sum *sum, rt_number_parts term, bool subtract);

/* Within a few units of a long double's last place, and 0 only if the sum is. */
long double rt_wide_sum_value(const rt_wide_sum *sum);

#endif
