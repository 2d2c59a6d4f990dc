/* Exact sums of values of similar magnitudes, by cutting each into slices at fixed powers of
 * two.
 *
 * Adding x to a total that starts at a large constant σ rounds x to a multiple of σ's last place.
 * With four decimal digits, and x = 12.34:
 *
 *     1500  + x    = 1512      so the first slice is 12 units, and 0.34 is left
 *     1.500 + 0.34 = 1.840     so the second is 340 thousandths, and nothing is left
 *
 * A block takes four steps:
 *
 * 1. One pass finds the highest and the lowest bit that any value may have (find_binades).
 * 2. The span between those is divided into slices of about 43 bits. Each has a σ = 1.5·2^k, so far
 *    above it that a block's slices of either sign leave the total between 2^k and 2^(k+1). If that
 *    takes too many slices, the block is refused.
 * 3. A second pass cuts each value (cut). A total keeps its last place, so it gathers its slices
 *    exactly. What is left of x is exact too (Dekker's FastTwoSum), and meets the next total.
 * 4. A total's bits, read as an integer, are σ's bits plus the sum of its slices. That is deposited
 *    in the accumulator, which is so touched a few times for the block, and not for each value. */
#include "arith/simd/vector.h"

enum {
    /* A block is dealt out to the lanes of two vectors, each with totals of its own. */
    HEADROOM = 9 - WIDTH / 4,
    SLICE_BITS = RT_FRACTION_BITS - 1 - HEADROOM,
    MOST_SLICES = WIDTH / 2 + 3, /* with more, `scatter` is faster */
    MOST_PRODUCT_SLICES = 3,     /* for the rounded products, and again for their rests */
};

_Static_assert(RT_BLOCK / (2 * WIDTH) <= 1 << HEADROOM, "a lane's slices fit beside σ");

/* A binade is the numbers that share one exponent. This is the range of them that a block spans. */
typedef struct binades {
    int top;    /* every |x| < 2^top */
    int bottom; /* every x is a multiple of 2^bottom; above `top` if all are zero */
} binades;

/* The upper half of a double holds its exponent. So those of two vectors are packed into one, in
 * any order, and every instruction set has min and max for such lanes. */
typedef uint32_t vector_halves __attribute__((vector_size(RT_VECTOR_BYTES)));

#if RT_VECTOR_BYTES == 64
#define UPPER_HALVES(a, b) (vector_halves) _mm512_shuffle_ps((__m512)(a), (__m512)(b), 0xdd)
#define EXTREME(which, a, b) (vector_halves) _mm512_##which##_epu32((__m512i)(a), (__m512i)(b))
#elif RT_VECTOR_BYTES == 32
#define UPPER_HALVES(a, b) (vector_halves) _mm256_shuffle_ps((__m256)(a), (__m256)(b), 0xdd)
#define EXTREME(which, a, b) (vector_halves) _mm256_##which##_epu32((__m256i)(a), (__m256i)(b))
#else
#define UPPER_HALVES(a, b)                                                                         \
    (vector_halves)((vector_words)(a) >> 32 | ((vector_words)(b) & ~(uint64_t)UINT32_MAX))
#define WINS_max >
#define WINS_min <
#define EXTREME(which, a, b)                                                                       \
    (vector_halves) choose((vector_bits)((a)WINS_##which(b)), (vector)(a), (vector)(b))
#endif

SPECIALISED binades find_binades(const double *values, size_t count) {
    enum { FIELD_SHIFT = DBL_MANT_DIG - 32 };
    vector_halves greatest = {0};
    vector_halves least = ~greatest;
    /* Doubling drops the sign. Subtracting one sends zeros to the far end, out of the minimum's
     * way. */
    FOR_EACH_TWO_VECTORS(a, b, values, count, {
        vector_halves own = UPPER_HALVES(a, b);
        vector_halves lowered = UPPER_HALVES((vector_words)a - 1, (vector_words)b - 1);
        greatest = EXTREME(max, greatest, own + own);
        least = EXTREME(min, least, lowered + lowered);
    });
    uint32_t high = 0;
    uint32_t low = UINT32_MAX;
    for (size_t lane = 0; lane < 2 * WIDTH; lane++) {
        high = RT_MAX(high, greatest[lane]);
        low = RT_MIN(low, least[lane]);
    }
    return (binades){(int)(high >> FIELD_SHIFT) - RT_EXPONENT_BIAS + 1,
                     (int)(low >> FIELD_SHIFT) - RT_EXPONENT_BIAS - RT_FRACTION_BITS};
}

static inline int slices_for(binades range) {
    return RT_CEIL_DIV(range.top - range.bottom, SLICE_BITS);
}

static inline int exponent_of_sigma(int top, int slice) {
    return top + 1 + HEADROOM - slice * SLICE_BITS;
}

/* Each σ must be a normal double, and so must its total. */
static inline bool sigmas_fit(int top, int slices) {
    return exponent_of_sigma(top, 0) + 1 < DBL_MAX_EXP &&
           exponent_of_sigma(top, slices - 1) >= DBL_MIN_EXP;
}

static inline vector sigma_of(int top, int slice) {
    return broadcast(1.5 * rt_power_of_two(exponent_of_sigma(top, slice)));
}

/* Each slice's totals, for the first and the second of two vectors. */
typedef struct totals {
    vector of[2][MOST_SLICES];
} totals;

SPECIALISED void start_totals(totals *t, int top, int slices) {
    UNROLLED for (int s = 0; s < slices; s++) {
        t->of[0][s] = t->of[1][s] = sigma_of(top, s);
    }
}

SPECIALISED void cut(vector rest, vector *slice_totals, int slices) {
    UNROLLED for (int s = 0; s < slices; s++) {
        vector before = slice_totals[s];
        slice_totals[s] += rest;
        rest -= subtract_aside(slice_totals[s], before);
    }
}

/* Returns whether any slice's total is not zero. */
SPECIALISED bool deposit_totals(const totals *t, int top, int slices, rt_accumulator *sum) {
    int64_t multiples[MOST_SLICES] = {0};
    bool any = false;
    UNROLLED for (int s = 0; s < slices; s++) {
        vector_bits sigma = (vector_bits)sigma_of(top, s);
        vector_bits both = ((vector_bits)t->of[0][s] - sigma) + ((vector_bits)t->of[1][s] - sigma);
        for (size_t lane = 0; lane < WIDTH; lane++)
            multiples[s] += both[lane];
        any |= multiples[s] != 0;
    }
    for (int s = 0; s < slices; s++)
        rt_accumulator_deposit(sum, multiples[s], exponent_of_sigma(top, s) - RT_FRACTION_BITS);
    return any;
}

static inline void prefetch_two_vectors(uintptr_t address) {
    prefetch(address);
    if (WIDTH == 8)
        prefetch(address + RT_VECTOR_BYTES);
}

SPECIALISED void peel(const double *values, size_t count, uintptr_t upcoming, int top, int slices,
                      rt_accumulator *sum) {
    totals t;
    start_totals(&t, top, slices);
    FOR_EACH_TWO_VECTORS(a, b, values, count, {
        prefetch_two_vectors(upcoming + at * sizeof(double));
        cut(a, t.of[0], slices);
        cut(b, t.of[1], slices);
    });
    sum->words[RT_OTHER_TERMS] = 1;
    deposit_totals(&t, top, slices, sum);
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
    int slices = slices_for(range);
    if (slices > MOST_SLICES || !sigmas_fit(range.top, slices))
        return RT_BLOCK_TOO_WIDE;
    /* Each number of slices gets its own copy of the loop, whose totals stay in registers. */
    UNROLLED for (int constant = 2; constant <= MOST_SLICES; constant++) {
        if (slices == constant)
            peel(values, count, upcoming, range.top, constant, sum);
    }
    return RT_BLOCK_ADDED;
}

#if RT_VECTOR_BYTES > 16

/* A product is its rounded value plus a rest, which one fused multiply-add gives exactly. The rests
 * span as many bits as the rounded values do, 53 bits lower. */
SPECIALISED void cut_products(vector x, vector y, vector *of_rounded, vector *of_rests,
                              int slices) {
    vector rounded = x * y;
    cut(rounded, of_rounded, slices);
    cut(multiply_and_subtract(x, y, rounded), of_rests, slices);
}

SPECIALISED bool peel_products(const double *x, const double *y, size_t count, int top, int slices,
                               rt_accumulator *sum) {
    totals rounded;
    totals rests;
    start_totals(&rounded, top, slices);
    start_totals(&rests, top - DBL_MANT_DIG, slices);
    size_t at = 0;
    _Pragma("GCC unroll 2") for (; at + 2 * WIDTH <= count; at += 2 * WIDTH) {
        prefetch_two_vectors((uintptr_t)(x + count) + at * sizeof(double));
        prefetch_two_vectors((uintptr_t)(y + count) + at * sizeof(double));
        cut_products(load(x + at), load(y + at), rounded.of[0], rests.of[0], slices);
        cut_products(load(x + at + WIDTH), load(y + at + WIDTH), rounded.of[1], rests.of[1],
                     slices);
    }
    UNROLLED for (size_t half = 0; half < 2; half++) {
        cut_products(load_some(x, at + half * WIDTH, count), load_some(y, at + half * WIDTH, count),
                     rounded.of[half], rests.of[half], slices);
    }
    bool any = deposit_totals(&rounded, top, slices, sum);
    return deposit_totals(&rests, top - DBL_MANT_DIG, slices, sum) || any;
}

static inline bool are_normal(binades range) {
    return range.top <= DBL_MAX_EXP && range.bottom < range.top &&
           range.bottom >= DBL_MIN_EXP - DBL_MANT_DIG;
}

/* The factors' ranges bound that of the products, so none has to be made in order to find it. If
 * all totals are zero, the sum may be -0. Nothing has been added then, and the caller's way finds
 * out. */
bool RT_SIMD(slice_products)(const double *x, const double *y, size_t count, rt_accumulator *sum) {
    binades of_x = find_binades(x, count);
    binades of_y = find_binades(y, count);
    int top = of_x.top + of_y.top;
    int slices = slices_for((binades){top, of_x.bottom + of_y.bottom + RT_FRACTION_BITS - 1});
    bool added = false;
    if (!are_normal(of_x) || !are_normal(of_y) || !sigmas_fit(top, slices) ||
        !sigmas_fit(top - DBL_MANT_DIG, slices))
        return false;
    UNROLLED for (int constant = 2; constant <= MOST_PRODUCT_SLICES; constant++) {
        if (slices == constant)
            added = peel_products(x, y, count, top, constant, sum);
    }
    if (added)
        sum->words[RT_OTHER_TERMS] = 1;
    return added;
}

#else /* Without a fused multiply-add, the caller's way is the faster. */

bool RT_SIMD(slice_products)(const double *x, const double *y, size_t count, rt_accumulator *sum) {
    (void)x, (void)y, (void)count, (void)sum;
    return false;
}

#endif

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
