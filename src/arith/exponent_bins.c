#include "arith/exponent_bins.h"

enum { FIELD_MASK = 0x7ff, BINS = 2 * (FIELD_MASK + 1) };

static bool is_normal_bin(size_t bin) {
    return (bin & FIELD_MASK) != 0 && (bin & FIELD_MASK) != FIELD_MASK;
}

static void deposit(rt_accumulator *sum, size_t bin, uint64_t content) {
    rt_accumulator_deposit(sum, bin > FIELD_MASK ? -(int64_t)content : (int64_t)content,
                           (int)(bin & FIELD_MASK) - RT_EXPONENT_BIAS - RT_FRACTION_BITS);
}

/* Called when a term with these bits has set its bin's top bit. An ordinary bin moves most of
 * its content to the accumulator. Any other is reset, and the term is added by itself. */
static __attribute__((noinline, cold)) void spill(rt_accumulator *sum, uint64_t *bins,
                                                  uint64_t bits) {
    size_t bin = bits >> RT_FRACTION_BITS;
    if (is_normal_bin(bin)) {
        deposit(sum, bin, INT64_MAX);
        bins[bin] -= INT64_MAX;
        return;
    }
    bins[bin] = RT_SIGN_MASK;
    if (bits << 1)
        rt_accumulator_add(sum, rt_from_bits(bits));
}

/* A bin spills when its top bit comes on. The bins of zeros, subnormals, infinities and NaNs are
 * kept full, so that one rare branch serves all that is out of the ordinary. */
void rt_add_through_bins(rt_accumulator *sum, const double *values, size_t count) {
    uint64_t bins[BINS] = {0};
    bins[0] = bins[FIELD_MASK] = bins[FIELD_MASK + 1] = bins[BINS - 1] = RT_SIGN_MASK;
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        uint64_t bits = rt_bits(values[i]);
        uint64_t *bin = &bins[bits >> RT_FRACTION_BITS];
        *bin += (bits & RT_FRACTION_MASK) | (RT_FRACTION_MASK + 1);
        if (*bin & RT_SIGN_MASK)
            spill(sum, bins, bits);
    }
    for (size_t bin = 0; bin < BINS; bin++)
        if (bins[bin] && is_normal_bin(bin))
            deposit(sum, bin, bins[bin]);
}
