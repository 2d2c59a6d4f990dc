/* Adding single terms to an accumulator, and rounding it. accumulator.h shows its layout.
 *
 * All of it is integer arithmetic, so no rounding mode matters and no exception is raised. */
#include "arith/accumulator.h"

#include "arith/environment.h"
#include "base/check.h"

#define DIGIT_MASK ((INT64_C(1) << RT_DIGIT_BITS) - 1)
#define MOST_LOAD (INT64_C(1) << 29) /* so that two such accumulators still fit 63 bits */

_Static_assert(RT_END_OF_FLAGS <= RT_ACCUMULATOR_WORDS, "the tallies fit");
_Static_assert(RT_LOWEST_EXPONENT + RT_DIGITS * RT_DIGIT_BITS >
                   2 * DBL_MAX_EXP + 64 + RT_DIGIT_BITS,
               "2^64 products fit, with a digit to spare");

__extension__ typedef unsigned __int128 wide;

/* Brings each digit back to within ±2^31, by moving the rest into the digit above, and the load
 * and the flags back to 0 or 1. Digits keep a sign of their own. In two's complement a negative
 * sum would fill all the upper digits, and this way they stay zero. */
static __attribute__((noinline)) void pass_carries(rt_accumulator *sum) {
    int64_t *words = sum->words;
    for (size_t i = 0; i + 1 < RT_DIGITS; i++) {
        int64_t carry = (words[i] + DIGIT_MASK / 2) >> RT_DIGIT_BITS;
        words[i] -= carry * (DIGIT_MASK + 1);
        words[i + 1] += carry;
    }
    for (size_t i = RT_LOAD; i < RT_END_OF_FLAGS; i++)
        words[i] = words[i] != 0;
}

void rt_accumulator_add_load(rt_accumulator *sum, int64_t load) {
    sum->words[RT_LOAD] += load;
    if (sum->words[RT_LOAD] > MOST_LOAD)
        pass_carries(sum);
}

void rt_accumulator_make_room(rt_accumulator *sum, int accumulators) {
    if (sum->words[RT_LOAD] > MOST_LOAD / accumulators)
        pass_carries(sum);
}

/* The exponent picks a digit, and a shift of 0 to 31 bits within it. The shifted value has up to
 * 95 bits, so it falls into three digits. The lower two pieces are never negative, and the top
 * one has the sign:
 *
 *     value << shift = |  top, signed  |  32 bits  |  32 bits  |
 *                          digit[2]      digit[1]    digit[0] */
void rt_accumulator_deposit(rt_accumulator *sum, int64_t value, int exponent) {
    unsigned position = (unsigned)(exponent - RT_LOWEST_EXPONENT);
    unsigned shift = position % RT_DIGIT_BITS;
    int64_t *digit = &sum->words[position / RT_DIGIT_BITS];
    int64_t upper = value >> (RT_DIGIT_BITS - shift);
    digit[0] += (int64_t)((uint64_t)value << shift & DIGIT_MASK);
    digit[1] += upper & DIGIT_MASK;
    digit[2] += upper >> RT_DIGIT_BITS;
    rt_accumulator_add_load(sum, 1);
}

/* A double taken apart. If it is finite, it equals significand·2^exponent. */
typedef struct parts {
    int64_t significand;
    int exponent;
    bool is_negative, is_finite, is_nan;
} parts;

static inline parts parts_of(double x) {
    uint64_t bits = rt_bits(x);
    int field = (int)((bits & RT_EXPONENT_MASK) >> RT_FRACTION_BITS);
    /* Subnormals have no implicit bit, and share the scale of exponent field 1. */
    int64_t magnitude =
        (int64_t)((bits & RT_FRACTION_MASK) | (uint64_t)(field > 0) << RT_FRACTION_BITS);
    int64_t sign = (int64_t)bits >> 63;
    return (parts){(magnitude ^ sign) - sign,
                   RT_MAX(field, 1) - RT_EXPONENT_BIAS - RT_FRACTION_BITS, sign != 0,
                   (bits & RT_EXPONENT_MASK) != RT_EXPONENT_MASK,
                   (bits & ~RT_SIGN_MASK) > RT_EXPONENT_MASK};
}

static void flag_not_finite(rt_accumulator *sum, bool is_nan, bool is_negative) {
    if (is_nan)
        sum->words[RT_NANS] = 1;
    else
        sum->words[is_negative ? RT_NEGATIVE_INFINITIES : RT_POSITIVE_INFINITIES] = 1;
    rt_accumulator_add_load(sum, 1);
}

void rt_accumulator_add(rt_accumulator *sum, double x) {
    parts term = parts_of(x);
    if (!term.is_finite) {
        flag_not_finite(sum, term.is_nan, term.is_negative);
        return;
    }
    sum->words[rt_bits(x) == RT_SIGN_MASK ? RT_NEGATIVE_ZEROS : RT_OTHER_TERMS] = 1;
    rt_accumulator_deposit(sum, term.significand, term.exponent);
}

/* The product of two significands has 106 bits, so it is deposited in two halves. */
void rt_accumulator_add_product(rt_accumulator *sum, double x, double y) {
    parts a = parts_of(x);
    parts b = parts_of(y);
    bool is_zero = a.significand == 0 || b.significand == 0;
    bool is_negative = a.is_negative != b.is_negative;
    if (!a.is_finite || !b.is_finite) {
        flag_not_finite(sum, a.is_nan || b.is_nan || is_zero, is_negative);
        return;
    }
    __extension__ __int128 product = (__int128)a.significand * b.significand;
    sum->words[is_zero && is_negative ? RT_NEGATIVE_ZEROS : RT_OTHER_TERMS] = 1;
    rt_accumulator_deposit(sum, (int64_t)(product & ((INT64_C(1) << DBL_MANT_DIG) - 1)),
                           a.exponent + b.exponent);
    rt_accumulator_deposit(sum, (int64_t)(product >> DBL_MANT_DIG),
                           a.exponent + b.exponent + DBL_MANT_DIG);
}

void rt_accumulator_merge(rt_accumulator *sum, const rt_accumulator *part) {
    for (size_t i = 0; i < RT_ACCUMULATOR_WORDS; i++)
        sum->words[i] += part->words[i];
    rt_accumulator_add_load(sum, 0);
}

static bool are_zero(const int64_t *four) {
    return (four[0] | four[1] | four[2] | four[3]) == 0;
}

rt_digit_range rt_accumulator_digits(const rt_accumulator *sum) {
    _Static_assert(RT_DIGITS % 4 == 0, "they are passed in fours");
    const int64_t *digits = sum->words;
    rt_digit_range range = {0, RT_DIGITS};
    while (range.end > 0 && are_zero(digits + range.end - 4))
        range.end -= 4;
    if (range.end == 0)
        return (rt_digit_range){RT_DIGITS, 0};
    while (are_zero(digits + range.first))
        range.first += 4;
    while (digits[range.first] == 0)
        range.first++;
    while (digits[range.end - 1] == 0)
        range.end--;
    return range;
}

/* Writes sign·digits as `count` + 1 ordinary unsigned digits. Returns the carry out of the first
 * `count`, which is negative exactly if sign·digits is. */
static int64_t carry_through(const int64_t *digits, int count, int64_t sign, uint32_t *carried) {
    int64_t carry = 0;
    for (int i = 0; i < count; i++) {
        carry += sign * digits[i];
        carried[i] = (uint32_t)carry;
        carry >>= RT_DIGIT_BITS;
    }
    carried[count] = (uint32_t)carry;
    return carry;
}

/* The bits of kept·2^ulp_exponent, which is a double unless it overflows. */
static uint64_t bits_of(uint64_t kept, int ulp_exponent) {
    if (kept == 0)
        return 0;
    int exponent = RT_MAX(ulp_exponent + 63 - __builtin_clzll(kept), 1 - RT_EXPONENT_BIAS);
    int shift = ulp_exponent - (exponent - RT_FRACTION_BITS);
    if (exponent > RT_EXPONENT_BIAS)
        return RT_EXPONENT_MASK;
    uint64_t significand = shift < 0 ? kept >> -shift : kept << shift;
    /* The leading bit of a normal significand adds the 1 that the exponent field lacks here. */
    return ((uint64_t)(exponent + RT_EXPONENT_BIAS - 1) << RT_FRACTION_BITS) + significand;
}

/* Rounds a positive number to the format, and returns the bits of that as a double. digits[top]
 * is the highest digit that is not zero, and digits[0] counts in units of 2^lowest. */
static uint64_t round_magnitude(const uint32_t *digits, int top, int lowest,
                                const rt_format_info *info) {
    /* Take the three highest digits. They hold at least 65 bits, which is more than a
     * significand and the bit after it. */
    wide window = 0;
    for (int i = top; i > top - 3; i--)
        window = window << RT_DIGIT_BITS | (i >= 0 ? digits[i] : 0);
    /* All that matters of the lower digits is whether they are zero, since they can only break a
     * tie. The last bit of the window, a "sticky bit", records that. */
    uint32_t below = 0;
    for (int i = 0; i <= top - 3; i++)
        below |= digits[i];
    window |= below != 0;

    /* Find the last place of the result, which for a subnormal is that of the least normal
     * number. The bits of the window below that place are dropped. */
    int exponent = lowest + top * RT_DIGIT_BITS + 31 - __builtin_clz(digits[top]);
    int ulp_exponent = RT_MAX(exponent, 1 - info->max_exponent) - (info->precision - 1);
    int dropped = ulp_exponent - (lowest + (top - 2) * RT_DIGIT_BITS);
    if (dropped > 3 * RT_DIGIT_BITS)
        return 0;
    /* Round up if more than half of the last place is dropped, and on a tie to even. */
    wide kept = window >> dropped;
    wide twice_rest = (window - (kept << dropped)) * 2;
    wide unit = (wide)1 << dropped;
    kept += twice_rest > unit || (twice_rest == unit && (kept & 1));
    uint64_t bits = bits_of((uint64_t)kept, ulp_exponent);
    return bits > rt_bits(info->largest) ? RT_EXPONENT_MASK : bits;
}

/* An accumulator's sum as a sign and ordinary digits. */
typedef struct magnitude {
    uint32_t digits[RT_DIGITS + 1];
    int top;    /* the highest digit that is not zero */
    int lowest; /* digits[0] counts in units of 2^lowest */
    bool is_negative;
} magnitude;

/* Returns false, and sets *special, if the sum is NaN, infinite or zero. It takes three steps, and
 * leaves the accumulator as it is.
 *
 * 1. The flags decide a result that is NaN or infinite.
 * 2. Find the digits in use. If there are none, the flags give the sign of the zero.
 * 3. Pass all the carries on, in a copy, to get a sign and a magnitude with ordinary digits. */
static inline bool find_magnitude(const rt_accumulator *sum, magnitude *m, double *special) {
    const int64_t *words = sum->words;
    *special = NAN;
    if (words[RT_NANS] || (words[RT_POSITIVE_INFINITIES] && words[RT_NEGATIVE_INFINITIES]))
        return false;
    *special = words[RT_POSITIVE_INFINITIES] ? INFINITY : -INFINITY;
    if (words[RT_POSITIVE_INFINITIES] || words[RT_NEGATIVE_INFINITIES])
        return false;
    *special = words[RT_NEGATIVE_ZEROS] && !words[RT_OTHER_TERMS] ? -0.0 : 0.0;
    rt_digit_range range = rt_accumulator_digits(sum);
    if (range.first > range.end)
        return false;
    m->top = range.end - range.first;
    m->lowest = RT_LOWEST_EXPONENT + range.first * RT_DIGIT_BITS;
    /* The highest digit nearly always has the sign of the sum. If the carries outweigh it, the
     * loop runs once more with the other sign. */
    int64_t sign = words[range.end - 1] < 0 ? -1 : 1;
    while (carry_through(words + range.first, m->top, sign, m->digits) < 0)
        sign = -sign;
    m->is_negative = sign < 0;
    while (m->top >= 0 && m->digits[m->top] == 0)
        m->top--;
    return m->top >= 0;
}

double rt_accumulator_round(const rt_accumulator *sum, rt_format format) {
    magnitude m;
    double special;
    if (!find_magnitude(sum, &m, &special))
        return special;
    return rt_from_bits((m.is_negative ? RT_SIGN_MASK : 0) |
                        round_magnitude(m.digits, m.top, m.lowest, &rt_formats[format]));
}

/* The bit of the magnitude that is worth 2^exponent. */
static unsigned bit_at(const magnitude *m, int exponent) {
    int position = exponent - m->lowest;
    if (position < 0 || position / RT_DIGIT_BITS > m->top)
        return 0;
    return m->digits[position / RT_DIGIT_BITS] >> position % RT_DIGIT_BITS & 1;
}

static bool has_bits_below(const magnitude *m, int exponent) {
    int position = RT_MAX(exponent - m->lowest, 0);
    uint32_t below = m->digits[position / RT_DIGIT_BITS] & ((1U << position % RT_DIGIT_BITS) - 1);
    for (int i = 0; i < position / RT_DIGIT_BITS; i++)
        below |= m->digits[i];
    return below != 0;
}

/* The root is found as on paper: each two further bits of the square give one bit of it. It gets
 * several bits more than a double has, and a last, sticky one that says whether anything is left.
 */
double rt_accumulator_root(const rt_accumulator *sum, rt_format format) {
    enum { ROOT_BITS = 60 };
    magnitude m;
    double special;
    if (!find_magnitude(sum, &m, &special))
        return rt_bits(special) == rt_bits(-INFINITY) ? NAN : special;
    if (m.is_negative)
        return NAN;
    int exponent = m.lowest + m.top * RT_DIGIT_BITS + 31 - __builtin_clz(m.digits[m.top]);
    exponent += exponent % 2 == 0 ? 2 : 1; /* the next even one above the highest bit */
    uint64_t root = 0;
    uint64_t rest = 0;
    for (int bit = 0; bit < ROOT_BITS; bit++) {
        exponent -= 2;
        rest = rest << 2 | bit_at(&m, exponent + 1) << 1 | bit_at(&m, exponent);
        bool fits = rest > 4 * root;
        rest -= fits ? 4 * root + 1 : 0;
        root = 2 * root + fits;
    }
    root = 2 * root + (rest != 0 || has_bits_below(&m, exponent));
    const uint32_t digits[] = {(uint32_t)root, (uint32_t)(root >> RT_DIGIT_BITS)};
    return rt_from_bits(round_magnitude(digits, 1, exponent / 2 - 1, &rt_formats[format]));
}

/* The conversion to float is exact, unless the program has subnormals flushed to zero. So it is
 * made in the default arithmetic. */
float rt_accumulator_round_f32(const rt_accumulator *sum) {
    rt_fp_environment saved = rt_enter_default_arithmetic();
    volatile float rounded = (float)rt_accumulator_round(sum, RT_F32);
    rt_leave_default_arithmetic(saved);
    return rounded;
}
