#include "arith/wide_sum.h"

enum { DIGIT_BITS = 32, TERM_DIGITS = 5 };

static void cover(rt_wide_sum *sum, size_t first, size_t end) {
    if (sum->first == sum->end)
        sum->first = sum->end = first;
    while (sum->first > first)
        sum->digits[--sum->first] = 0;
    while (sum->end < end)
        sum->digits[sum->end++] = 0;
}

void rt_wide_sum_add(rt_wide_sum *sum, rt_number_parts term, bool subtract) {
    if ((term.significand[0] | term.significand[1]) == 0)
        return;
    size_t position = (size_t)(term.exponent - RT_WIDE_LOWEST_EXPONENT);
    size_t first = position / DIGIT_BITS;
    int64_t sign = term.negative != subtract ? -1 : 1;
    cover(sum, first, first + TERM_DIGITS);
    for (size_t i = 0; i + 1 < TERM_DIGITS; i++) {
        uint64_t piece = (uint32_t)(term.significand[i / 2] >> i % 2 * DIGIT_BITS);
        piece <<= position % DIGIT_BITS;
        sum->digits[first + i] += sign * (int64_t)(uint32_t)piece;
        sum->digits[first + i + 1] += sign * (int64_t)(piece >> DIGIT_BITS);
    }
}

/* From the top down, each step is exact until the value is too large for what follows to cancel. */
long double rt_wide_sum_value(const rt_wide_sum *sum) {
    long double value = 0;
    size_t digit = sum->end;
    while (digit > sum->first && fabsl(value) < 0x1p128L)
        value = value * 0x1p32L + (long double)sum->digits[--digit];
    return ldexpl(value, (int)digit * DIGIT_BITS + RT_WIDE_LOWEST_EXPONENT);
}
