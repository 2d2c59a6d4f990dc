#include "arith/pair.h"
#include "arith/simd/vector.h"

void RT_KERNEL(add_to_pairs)(double *restrict high, double *restrict low,
                             const double *restrict terms, size_t count) {
    for (size_t i = 0; i < count; i++) {
        rt_pair highs = rt_two_sum(high[i], terms[i]);
        rt_pair rest = rt_two_sum(highs.low, low[i]);
        high[i] = highs.high;
        low[i] = rt_from_bits(rt_bits(rest.high) |
                              (rest.low != 0 ? UINT64_MAX : 0)); /* a NaN, without a branch */
    }
}
