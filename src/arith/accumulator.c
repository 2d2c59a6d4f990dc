#include "arith/accumulator.h"

#include "base/check.h"

#define DIGIT_MASK ((INT64_C(1) << RT_DIGIT_BITS) - 1)

/* A deposit moves a digit by less than 2^32, so 2^30 of them cannot overflow its 63 bits. */
#define DEPOSITS_BETWEEN_CARRIES (1U << 30)

__extension__ typedef unsigned __int128 wide;

/* Leaves every digit in [0, 2^32) but the top one, which takes the sign. */
static void pass_carries(int64_t *digits) {
    for (size_t i = 0; i + 1 < RT_DIGITS; i++) {
        digits[i + 1] += digits[i] >> RT_DIGIT_BITS;
        digits[i] &= DIGIT_MASK;
    }
}

void rt_accumulator_deposit(rt_accumulator *sum, uint64_t magnitude, unsigned position,
                            bool negative) {
    wide shifted = (wide)magnitude << position % RT_DIGIT_BITS;
    int64_t *digit = &sum->digits[position / RT_DIGIT_BITS];
    int64_t sign = negative ? -1 : 1;
    for (int i = 0; i < 3; i++)
        digit[i] += sign * (int64_t)(shifted >> i * RT_DIGIT_BITS & DIGIT_MASK);
    if (++sum->deposits == DEPOSITS_BETWEEN_CARRIES) {
        pass_carries(sum->digits);
        sum->deposits = 0;
    }
}

void rt_accumulator_add(rt_accumulator *sum, double x) {
    if (!isfinite(x)) {
        sum->not_finite += x;
        return;
    }
    uint64_t bits = rt_bits(x);
    unsigned field = (unsigned)((bits & RT_EXPONENT_MASK) >> RT_FRACTION_BITS);
    /* Subnormals have no implicit bit, and share the scale of exponent field 1. */
    uint64_t significand = (bits & RT_FRACTION_MASK) | (uint64_t)(field > 0) << RT_FRACTION_BITS;
    rt_accumulator_deposit(sum, significand, field - (field > 0), bits & RT_SIGN_MASK);
}

/* Rounds non-negative, carried digits whose highest non-zero one is `top`. */
static double round_magnitude(const int64_t *digits, int top, const rt_format_info *info) {
    /* Three digits hold at least 65 bits: the significand and the bit that decides. */
    int bottom = RT_MAX(top - 2, 0);
    wide window = 0;
    for (int i = top; i >= bottom; i--)
        window = window << RT_DIGIT_BITS | (uint64_t)digits[i];
    for (int i = 0; i < bottom; i++)
        if (digits[i] != 0)
            window |= 1U; /* sticky */

    int window_exponent = bottom * RT_DIGIT_BITS + RT_LOWEST_EXPONENT;
    int exponent =
        top * RT_DIGIT_BITS + 63 - __builtin_clzll((uint64_t)digits[top]) + RT_LOWEST_EXPONENT;
    int ulp_exponent = RT_MAX(exponent, 1 - info->max_exponent) - (info->precision - 1);
    int dropped = ulp_exponent - window_exponent;
    if (dropped > 3 * RT_DIGIT_BITS)
        return 0;
    wide kept = window >> dropped;
    wide twice_rest = (window - (kept << dropped)) * 2;
    wide unit = (wide)1 << dropped;
    kept += twice_rest > unit || (twice_rest == unit && (kept & 1));
    double rounded = ldexp((double)(uint64_t)kept, ulp_exponent);
    return rounded > info->largest ? INFINITY : rounded;
}

double rt_accumulator_round(const rt_accumulator *sum, rt_format format) {
    if (sum->not_finite != 0)
        return sum->not_finite;
    int64_t digits[RT_DIGITS];
    memcpy(digits, sum->digits, sizeof digits);
    pass_carries(digits);
    bool negative = digits[RT_DIGITS - 1] < 0;
    if (negative) {
        for (size_t i = 0; i < RT_DIGITS; i++)
            digits[i] = -digits[i];
        pass_carries(digits);
    }
    int top = RT_DIGITS - 1;
    while (top >= 0 && digits[top] == 0)
        top--;
    if (top < 0)
        return 0;
    double magnitude = round_magnitude(digits, top, &rt_formats[format]);
    return negative ? -magnitude : magnitude;
}
