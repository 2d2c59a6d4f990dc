#include "arith/binned.h"

#include "tree/tree.h"

#include <math.h>

enum { BIN_BITS = 32, EXPONENT_BIAS = 1024 * BIN_BITS };

void rt_binned_merge(rt_binned *sum, const rt_binned *part) {
    const rt_binned *higher = sum->top >= part->top ? sum : part;
    const rt_binned *lower = higher == sum ? part : sum;
    rt_binned merged = *higher;
    for (int64_t i = higher->top - lower->top, j = 0; i < RT_BINS; i++, j++)
        merged.bins[i] = (int64_t)((uint64_t)merged.bins[i] + (uint64_t)lower->bins[j]);
    *sum = merged;
}

void rt_binned_add(rt_binned *sum, long double term) {
    if (term == 0 || !isfinite(term))
        return;
    int exponent;
    uint64_t significand = (uint64_t)(fabsl(frexpl(term, &exponent)) * 0x1p64L);
    int position = exponent - 64 + EXPONENT_BIAS;
    rt_uint128 shifted = (rt_uint128)significand << position % BIN_BITS;
    rt_binned pieces = {.top = position / BIN_BITS + 2};
    for (int i = 0; i < 3; i++)
        pieces.bins[i] = (term < 0 ? -1 : 1) * (int64_t)(uint32_t)(shifted >> (2 - i) * BIN_BITS);
    rt_binned_merge(sum, &pieces);
}

long double rt_binned_value(const rt_binned *sum) {
    rt_binned carried = *sum;
    for (int i = RT_BINS - 1; i > 0; i--) {
        carried.bins[i - 1] += carried.bins[i] >> BIN_BITS;
        carried.bins[i] &= UINT32_MAX;
    }
    long double value = 0;
    for (int i = 0; i < RT_BINS; i++)
        value = value * 0x1p32L + (long double)carried.bins[i];
    return ldexpl(value, (int)(sum->top - (RT_BINS - 1)) * BIN_BITS - EXPONENT_BIAS);
}
