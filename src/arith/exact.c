/* Exact sums of arrays. A block of similar magnitudes is condensed by the vector kernel into a few
 * doubles; any other block goes through one integer bin for each sign and exponent. */
#include <roundtree/exact.h>

#include "arith/accumulator.h"
#include "arith/kernels.h"

enum {
    FIELD_MASK = 0x7ff,
    BINS = 2 * (FIELD_MASK + 1),
    /* Below this many values, clearing and emptying the bins costs more than it saves. */
    WORTH_BINNING = 2048,
    /* Data that defeated the kernel once mostly does so again; it is retried this many blocks on.
     */
    BLOCKS_BINNED_AT_ONCE = 16,
};

static void add_one_by_one(rt_accumulator *sum, const double *values, size_t count) {
    for (size_t i = 0; i < count; i++)
        rt_accumulator_add(sum, values[i]);
}

static void empty_bin(rt_accumulator *sum, uint64_t *bins, size_t bin) {
    rt_accumulator_deposit(sum, bins[bin], (unsigned)(bin & FIELD_MASK) - 1, bin > FIELD_MASK);
    bins[bin] = 0;
}

static bool is_normal_bin(size_t bin) {
    return (bin & FIELD_MASK) != 0 && (bin & FIELD_MASK) != FIELD_MASK;
}

/* A bin is emptied when its top bit comes on. The bins of zeros, subnormals, infinities and NaNs
 * are kept full, so that one rare branch serves all that is out of the ordinary. */
static void prepare_bins(uint64_t *bins) {
    memset(bins, 0, BINS * sizeof *bins);
    bins[0] = bins[FIELD_MASK] = bins[FIELD_MASK + 1] = bins[BINS - 1] = RT_SIGN_MASK;
}

static __attribute__((noinline, cold)) void spill(rt_accumulator *sum, uint64_t *bins,
                                                  uint64_t bits) {
    size_t bin = bits >> RT_FRACTION_BITS;
    if (is_normal_bin(bin)) {
        empty_bin(sum, bins, bin);
        return;
    }
    bins[bin] = RT_SIGN_MASK;
    if (bits << 1)
        rt_accumulator_add(sum, rt_from_bits(bits));
}

static void add_to_bins(rt_accumulator *sum, uint64_t *bins, const double *values, size_t count) {
#pragma GCC unroll 4
    for (size_t i = 0; i < count; i++) {
        uint64_t bits = rt_bits(values[i]);
        uint64_t *bin = &bins[bits >> RT_FRACTION_BITS];
        *bin += (bits & RT_FRACTION_MASK) | (RT_FRACTION_MASK + 1);
        if (*bin & RT_SIGN_MASK)
            spill(sum, bins, bits);
    }
}

void rt_accumulator_add_all(rt_accumulator *sum, const double *values, size_t count) {
    const rt_kernels *kernels = rt_active_kernels();
    uint64_t bins[BINS];
    bool binning = false;
    while (count >= RT_SLICE_STEP) {
        size_t done = count < RT_SLICE_BLOCK ? count - count % RT_SLICE_STEP : RT_SLICE_BLOCK;
        double slices[RT_MAX_SLICES];
        size_t slice_count = kernels->slice(values, done, slices);
        if (slice_count > 0) {
            add_one_by_one(sum, slices, slice_count);
        } else if (binning || count >= WORTH_BINNING) {
            if (!binning)
                prepare_bins(bins);
            binning = true;
            done = RT_MIN(count, (size_t)BLOCKS_BINNED_AT_ONCE * RT_SLICE_BLOCK);
            add_to_bins(sum, bins, values, done);
        } else {
            add_one_by_one(sum, values, done);
        }
        values += done;
        count -= done;
    }
    add_one_by_one(sum, values, count);
    for (size_t bin = 0; binning && bin < BINS; bin++)
        if (bins[bin] && is_normal_bin(bin))
            empty_bin(sum, bins, bin);
}

double rt_exact_sum(rt_format format, const double *values, size_t count) {
    size_t negative_zeros = 0;
    while (negative_zeros < count && rt_bits(values[negative_zeros]) == RT_SIGN_MASK)
        negative_zeros++;
    if (count > 0 && negative_zeros == count)
        return -0.0;
    rt_accumulator sum = {0};
    rt_accumulator_add_all(&sum, values, count);
    return rt_accumulator_round(&sum, format);
}

double rt_exact_error(double computed, const double *values, size_t count) {
    rt_accumulator excess = {0};
    rt_accumulator_add_all(&excess, values, count);
    rt_accumulator_add(&excess, -computed);
    return 0 - rt_accumulator_round(&excess, RT_F64);
}
