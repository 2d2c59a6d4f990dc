/* The words of an rt_accumulator: a fixed-point number wide enough for any sum of products of
 * doubles, and tallies of what is no such number. Two accumulators merge by adding word to word, so
 * an integer reduction merges them too. */
#ifndef RT_ARITH_ACCUMULATOR_H
#define RT_ARITH_ACCUMULATOR_H

#include "arith/format.h"
#include <roundtree/accumulator.h>

enum {
    /* Each digit is a signed word; its upper half holds carries that are not yet passed on. */
    RT_DIGIT_BITS = 32,
    RT_DIGITS = 136,
    /* The digits that doubles alone can reach, with 64 bits for carries. A double's exponent field
     * counts bits from the first of them. Products need as many again on either side. */
    RT_FIRST_DOUBLE_DIGIT = 34,
    RT_END_DOUBLE_DIGIT =
        RT_FIRST_DOUBLE_DIGIT + (2 * DBL_MAX_EXP + DBL_MANT_DIG + 64) / RT_DIGIT_BITS + 1,
    /* The weight of bit 0. */
    RT_LOWEST_EXPONENT =
        -RT_EXPONENT_BIAS - RT_FRACTION_BITS - RT_FIRST_DOUBLE_DIGIT * RT_DIGIT_BITS,
};

/* The words after the digits. All but the first count only as zero or not. */
enum {
    RT_LOAD = RT_DIGITS, /* no digit is larger than this times 2^32, and no tally than this */
    RT_NANS,
    RT_POSITIVE_INFINITIES,
    RT_NEGATIVE_INFINITIES,
    RT_NEGATIVE_ZEROS,
    RT_OTHER_TERMS,
    RT_END_OF_FLAGS,
};

typedef struct rt_digit_range {
    int first, end;
} rt_digit_range;

/* Adds value·2^exponent, and counts as no term. */
void rt_accumulator_deposit(rt_accumulator *sum, int64_t value, int exponent);

/* To be called after digits have moved by up to load·2^32. */
void rt_accumulator_add_load(rt_accumulator *sum, int64_t load);

/* Makes sure that no word overflows when this many accumulators are added. */
void rt_accumulator_make_room(rt_accumulator *sum, int accumulators);

/* It holds all digits that are not zero. If there are none, `first` is past `end`. */
rt_digit_range rt_accumulator_digits(const rt_accumulator *sum);

#endif
