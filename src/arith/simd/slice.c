/* Exact sums of values of similar magnitudes, by cutting each into slices at fixed powers of
 * two.
 *
 * Adding a large constant σ to x rounds x to a multiple of σ's last place. With four decimal
 * digits, and x = 12.34:
 *
 *     x + 1500     = 1512      so the first slice is 12 units, and 0.34 is left
 *     0.34 + 1.500 = 1.840     so the second is 340 thousandths, and nothing is left
 *
 * All values are cut at the same places, so their slices add up as plain integers. A block takes
 * four steps:
 *
 * 1. One pass finds the highest and the lowest bit that any value may have (find_binades).
 * 2. The span between those is divided into slices of 51 bits. Slice s has the constant σ =
 *    1.5·2^(top + 1 − 51·s). If that takes too many slices, the block is refused.
 * 3. A second pass cuts each value (peel). Thanks to the factor 1.5, x + σ has σ's exponent for
 *    either sign of x. So its bits, read as an integer, are σ's bits plus the slice. What is
 *    left, x − ((x + σ) − σ), is exact (Dekker's FastTwoSum), and meets the next σ.
 * 4. Each slice's total is deposited in the accumulator. So that is touched a few times for the
 *    block, and not once for each value. */
#include "arith/simd/vector.h"

enum {
    SLICE_BITS = RT_FRACTION_BITS - 1, /* so that x + σ stays in σ's binade, for either sign */
    MOST_SLICES = WIDTH / 2 + 2,       /* with more, `scatter` is faster */
};

_Static_assert(RT_BLOCK < INT64_C(1) << (63 - SLICE_BITS), "a block's slices add up in a word");

/* A binade is the numbers that share one exponent. This is the range of them that a block spans. */
typedef struct binades {
    int top;    /* every |x| < 2^top */
    int bottom; /* every x is a multiple of 2^bottom; above `top` if all are zero */
} binades;

/* The min or max of two vectors, of which only the upper half of each lane is meaningful. That half
 * holds the exponent, and every instruction set has min and max for 32-bit lanes. */
#if RT_VECTOR_BYTES == 64
#define EXTREME(which, a, b) (vector_words) _mm512_##which##_epu32((__m512i)(a), (__m512i)(b))
#elif RT_VECTOR_BYTES == 32
#define EXTREME(which, a, b) (vector_words) _mm256_##which##_epu32((__m256i)(a), (__m256i)(b))
#else
typedef uint32_t vector_halves __attribute__((vector_size(RT_VECTOR_BYTES)));
#define WINS_max >
#define WINS_min <
#define EXTREME(which, a, b)                                                                       \
    (vector_words) choose((vector_bits)((vector_halves)(a)WINS_##which(vector_halves)(b)),         \
                          (vector)(a), (vector)(b))
#endif

SPECIALISED binades find_binades(const double *values, size_t count) {
    vector_words greatest = {0};
    vector_words least = ~greatest;
    /* Doubling drops the sign. Subtracting one sends zeros to the far end, out of the minimum's
     * way. */
    FOR_EACH_TWO_VECTORS(a, b, values, count, {
        vector_words first = (vector_words)a + (vector_words)a;
        vector_words second = (vector_words)b + (vector_words)b;
        greatest = EXTREME(max, greatest, EXTREME(max, first, second));
        least = EXTREME(min, least, EXTREME(min, first - 1, second - 1));
    });
    uint64_t high = 0;
    uint64_t low = UINT64_MAX;
    for (size_t lane = 0; lane < WIDTH; lane++) {
        high = RT_MAX(high, greatest[lane]);
        low = RT_MIN(low, least[lane]);
    }
    return (binades){(int)(high >> DBL_MANT_DIG) - RT_EXPONENT_BIAS + 1,
                     (int)(low >> DBL_MANT_DIG) - RT_EXPONENT_BIAS - RT_FRACTION_BITS};
}

/* Takes one slice off *rest, and returns it as an integer, plus the bits of σ. */
static inline vector_words cut(vector *rest, vector sigma) {
    vector shifted = *rest + sigma;
    *rest -= subtract_aside(shifted, sigma);
    return (vector_words)shifted;
}

SPECIALISED void peel(const double *values, size_t count, uintptr_t upcoming, int top, int slices,
                      rt_accumulator *sum) {
    vector sigmas[MOST_SLICES];
    vector_words totals[MOST_SLICES];
    UNROLLED for (int s = 0; s < slices; s++) {
        sigmas[s] = broadcast(1.5 * rt_power_of_two(top + 1 - s * SLICE_BITS));
        /* Each cut adds σ's bits too, so the total starts at minus all of those. It may wrap
         * round, and ends right. */
        totals[s] = -(vector_words)sigmas[s] * (2 * RT_CEIL_DIV(count, 2 * WIDTH));
    }
    FOR_EACH_TWO_VECTORS(a, b, values, count, {
        vector rest_of_a = a;
        vector rest_of_b = b;
        prefetch(upcoming + at * sizeof(double));
        if (WIDTH == 8)
            prefetch(upcoming + (at + WIDTH) * sizeof(double));
        UNROLLED for (int s = 0; s < slices; s++) {
            totals[s] += cut(&rest_of_a, sigmas[s]) + cut(&rest_of_b, sigmas[s]);
        }
    });
    int64_t multiples[MOST_SLICES];
    UNROLLED for (int s = 0; s < slices; s++) {
        uint64_t total = 0;
        for (size_t lane = 0; lane < WIDTH; lane++)
            total += totals[s][lane];
        multiples[s] = (int64_t)total;
    }
    sum->words[RT_OTHER_TERMS] = 1;
    for (int s = 0; s < slices; s++)
        rt_accumulator_deposit(sum, multiples[s], top - (s + 1) * SLICE_BITS);
}

/* A block of nothing but zeros counts as one zero, which is -0 only if all are. */
static void add_zeros(const double *zeros, size_t count, rt_accumulator *sum) {
    uint64_t common = RT_SIGN_MASK;
    for (size_t i = 0; i < count; i++)
        common &= rt_bits(zeros[i]);
    rt_accumulator_add(sum, rt_from_bits(common));
}

rt_block_outcome RT_SIMD(slice)(const double *values, size_t count, uintptr_t upcoming,
                                rt_accumulator *sum) {
    binades range = find_binades(values, count);
    if (range.top > DBL_MAX_EXP)
        return RT_BLOCK_LEFT;
    if (range.bottom > range.top) {
        add_zeros(values, count, sum);
        return RT_BLOCK_ADDED;
    }
    int slices = RT_CEIL_DIV(range.top - range.bottom, SLICE_BITS);
    /* Each σ must be a normal double, and so must x + σ. */
    if (slices > MOST_SLICES || range.top + 2 >= DBL_MAX_EXP ||
        range.top - (slices - 1) * SLICE_BITS < DBL_MIN_EXP)
        return RT_BLOCK_TOO_WIDE;
    /* Each number of slices gets its own copy of the loop, whose totals stay in registers. */
    UNROLLED for (int constant = 2; constant <= MOST_SLICES; constant++) {
        if (slices == constant)
            peel(values, count, upcoming, range.top, constant, sum);
    }
    return RT_BLOCK_ADDED;
}

/* A short sum without an accumulator. Each value is cut once, high enough that the upper parts
 * add up exactly in a double. The rests do too, unless the values lie far apart. In that case
 * the error of their sum has a bound, which is seldom large enough to change the rounding. */
double RT_SIMD(sum_short)(rt_format format, const double *values, size_t count) {
    enum {
        COUNT_BITS = 8,
        RESTS_TOP = COUNT_BITS - DBL_MANT_DIG + COUNT_BITS, /* their sum is below 2^(top + this) */
        ERROR_TOP = RESTS_TOP - DBL_MANT_DIG + COUNT_BITS + 1,
    };
    _Static_assert(RT_SHORT_SUM <= 1 << COUNT_BITS, "the upper parts fit");
    binades range = find_binades(values, count);
    if (range.top + COUNT_BITS + 1 >= DBL_MAX_EXP || range.top + ERROR_TOP < DBL_MIN_EXP)
        return NAN;
    vector sigma = broadcast(1.5 * rt_power_of_two(range.top + COUNT_BITS));
    vector uppers = {0};
    vector rests = {0};
    FOR_EACH_TWO_VECTORS(a, b, values, count, {
        vector upper_of_a = (a + sigma) - sigma;
        vector upper_of_b = (b + sigma) - sigma;
        uppers += upper_of_a + upper_of_b;
        rests += (a - upper_of_a) + (b - upper_of_b);
    });
    bool is_exact = range.top + RESTS_TOP - range.bottom <= DBL_MANT_DIG;
    return rt_round_within((rt_pair){add_lanes(uppers), add_lanes(rests)},
                           is_exact ? 0 : rt_power_of_two(range.top + ERROR_TOP), format);
}
