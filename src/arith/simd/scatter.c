/* Exact sums of finite values of any magnitudes, for blocks that are too wide to slice.
 *
 * There is a bin for each sign and each digit of the accumulator that a double can start in.
 *
 * 1. The lower 5 bits of a value's exponent say how far to shift its significand within that
 *    digit. The result is cut into two pieces: the lowest 32 bits, and all above them. This step
 *    is vectorised (cut).
 * 2. The sign and the upper 6 bits of the exponent pick the bin, and one 16-byte addition adds
 *    both pieces to it.
 * 3. At the end, each negative bin is subtracted from its positive one, and the differences are
 *    added to the digits (empty_bins). */
#include "arith/simd/vector.h"

enum {
    BIN_SHIFT = RT_FRACTION_BITS + 5, /* a bin spans a digit's 32 binades */
    BINS = 1 << (64 - BIN_SHIFT),
    BINS_OF_A_SIGN = BINS / 2,
    AT_ONCE = 256,
};

_Static_assert(RT_BLOCK <= 1 << (63 - RT_FRACTION_BITS), "a block's upper pieces add up in a word");

/* The lowest digit, and all above it. */
typedef uint64_t pieces __attribute__((vector_size(16), may_alias));

static inline void cut(const double *restrict values, size_t count, uint64_t *restrict halves) {
    for (size_t i = 0; i < count; i++) {
        uint64_t bits = rt_bits(values[i]);
        uint64_t fraction = bits & RT_FRACTION_MASK;
        /* A subnormal has the scale of exponent field 1. */
        uint64_t significand =
            fraction + (bits & RT_EXPONENT_MASK ? RT_FRACTION_MASK + 1 : fraction);
        uint64_t shift = (bits >> RT_FRACTION_BITS) % RT_DIGIT_BITS;
        halves[2 * i] = significand << shift & UINT32_MAX;
        halves[2 * i + 1] = significand >> (RT_DIGIT_BITS - shift);
    }
}

static void empty_bins(const uint64_t *restrict positive, int64_t *restrict digits) {
    const uint64_t *negative = positive + 2 * (size_t)BINS_OF_A_SIGN;
    int64_t uppers[BINS_OF_A_SIGN + 3];
    uppers[1] = uppers[BINS_OF_A_SIGN + 2] = 0;
    for (size_t bin = 0; bin < BINS_OF_A_SIGN; bin++) {
        digits[bin] += (int64_t)(positive[2 * bin] - negative[2 * bin]);
        uppers[bin + 2] = (int64_t)(positive[2 * bin + 1] - negative[2 * bin + 1]);
    }
    for (size_t digit = 1; digit < BINS_OF_A_SIGN + 2; digit++)
        digits[digit] += (uppers[digit + 1] & UINT32_MAX) + (uppers[digit] >> RT_DIGIT_BITS);
}

void RT_SIMD(scatter)(const double *values, size_t count, rt_accumulator *sum) {
    _Alignas(64) uint64_t bins[2 * BINS] = {0};
    _Alignas(64) uint64_t halves[2 * AT_ONCE];
    for (size_t first = 0; first < count; first += AT_ONCE) {
        size_t some = RT_MIN(count - first, AT_ONCE);
        cut(values + first, some, halves);
        UNROLLED for (size_t i = 0; i < some; i++) {
            ((pieces *)bins)[rt_bits(values[first + i]) >> BIN_SHIFT] += ((pieces *)halves)[i];
        }
    }
    empty_bins(bins, sum->words + RT_FIRST_DOUBLE_DIGIT);
    sum->words[RT_OTHER_TERMS] = 1;
    rt_accumulator_add_load(sum, RT_BLOCK + 2);
}
