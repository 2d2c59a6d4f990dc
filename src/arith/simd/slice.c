/* Condenses a block of doubles into a few with exactly the same sum.
 *
 * Adding x to a running total that starts at σ = 1.5·2^e ≫ |x| rounds x to a multiple of ulp(σ),
 * and what is cut off is exact (Dekker's FastTwoSum). That rest goes to a total with a smaller σ,
 * and so on, until the rests are so short that plain addition is exact. */
#include "arith/simd/vector.h"

enum {
    /* RT_SLICE_BLOCK values below 2^e sum to less than 2^(e + 10); two more bits keep σ's binade.
     */
    HEADROOM = 12,
    SLICE_BITS = RT_FRACTION_BITS - HEADROOM,
    STREAMS = 4, /* independent totals, to hide the latency of addition */
};

typedef struct binades {
    int top;    /* every |x| < 2^top */
    int bottom; /* every x is a multiple of 2^bottom */
} binades;

static binades find_binades(const double *values, size_t count) {
    /* The upper halves order doubles well enough, and 32-bit lanes have min and max everywhere.
     * Subtracting one first sends zeros to the far end, out of the minimum's way. */
    uint32_t greatest = 0;
    uint32_t least = UINT32_MAX;
    for (size_t i = 0; i < count; i++) {
        uint64_t doubled = rt_bits(values[i]) << 1;
        greatest = RT_MAX(greatest, (uint32_t)(doubled >> 32));
        least = RT_MIN(least, (uint32_t)((doubled - 1) >> 32));
    }
    int shift = RT_FRACTION_BITS + 1 - 32;
    return (binades){(int)(greatest >> shift) - RT_EXPONENT_BIAS + 1,
                     (int)(least >> shift) - RT_EXPONENT_BIAS - RT_FRACTION_BITS};
}

SPECIALISED size_t peel(const double *values, size_t count, int top, int levels, double *slices) {
    double sigma[RT_MAX_SLICES] = {0};
    vector totals[RT_MAX_SLICES][STREAMS];
    UNROLLED for (int level = 0; level < levels; level++) {
        if (level < levels - 1)
            sigma[level] = 1.5 * rt_power_of_two(top + HEADROOM - level * SLICE_BITS);
        UNROLLED for (size_t s = 0; s < STREAMS; s++) totals[level][s] = broadcast(sigma[level]);
    }
    for (size_t i = 0; i < count; i += STREAMS * WIDTH) {
        UNROLLED for (size_t s = 0; s < STREAMS; s++) {
            vector rest = load(values + i + s * WIDTH);
            UNROLLED for (int level = 0; level < levels; level++) {
                vector before = totals[level][s];
                totals[level][s] = before + rest;
                rest -= totals[level][s] - before;
            }
        }
    }
    UNROLLED for (int level = 0; level < levels; level++) {
        vector total = {0};
        UNROLLED for (size_t s = 0; s < STREAMS; s++) total += totals[level][s] - sigma[level];
        slices[level] = 0;
        for (size_t lane = 0; lane < WIDTH; lane++)
            slices[level] += total[lane];
    }
    return (size_t)levels;
}

size_t RT_KERNEL(slice)(const double *values, size_t count, double *slices) {
    binades range = find_binades(values, count);
    if (range.bottom > range.top) { /* all zero */
        slices[0] = 0;
        return 1;
    }
    /* Each σ must be a normal double; infinities and NaNs fail this too. */
    if (range.top + HEADROOM >= DBL_MAX_EXP - 1 || range.top - 2 * SLICE_BITS < DBL_MIN_EXP)
        return 0;
    switch (RT_CEIL_DIV(range.top - range.bottom, SLICE_BITS)) {
    case 2: return peel(values, count, range.top, 2, slices);
    case 3: return peel(values, count, range.top, 3, slices);
    case 4: return peel(values, count, range.top, 4, slices);
    default: return 0;
    }
}
