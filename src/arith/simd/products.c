/* Exact products, as doubles that can be summed. */
#include "arith/simd/vector.h"

/* A product has 106 bits, so from here on its last ones are above the least subnormal. */
#define LEAST_SPLIT_PRODUCT 0x1p-960

bool RT_SIMD(multiply)(const double *restrict x, const double *restrict y, size_t count,
                       double *restrict rounded, double *restrict rests) {
    uint64_t any_left = 0;
    for (size_t i = 0; i < count; i++) {
        rounded[i] = x[i] * y[i];
#if defined(__FP_FAST_FMA) || defined(__FMA__)
        double magnitude = fabs(rounded[i]);
        bool splits = (magnitude <= DBL_MAX) &
                      ((magnitude >= LEAST_SPLIT_PRODUCT) | (x[i] == 0) | (y[i] == 0));
        uint64_t left = splits ? 0 : UINT64_MAX;
        rests[i] = rt_from_bits(rt_bits(fma(x[i], y[i], -rounded[i])) |
                                left); /* a NaN, without a branch */
#else                                  /* integers are faster than an emulated fma */
        uint64_t left = UINT64_MAX;
        rests[i] = NAN;
#endif
        any_left |= left;
    }
    return !any_left;
}

void RT_SIMD(widen)(const float *restrict x, const float *restrict y, size_t count,
                    double *restrict products) {
    for (size_t i = 0; i < count; i++)
        products[i] = y ? (double)x[i] * y[i] : x[i];
}
