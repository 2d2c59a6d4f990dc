/* The inside of an rt_accumulator, which holds a sum of doubles, or of their products, exactly.
 *
 * Every double is an integer times a power of two. So an accumulator is one very long
 * fixed-point number, with a place for each bit that a product of two doubles can have. That
 * number is written in base 2^32, with one digit in each 64-bit word:
 *
 *     word   0 ... 33     34 ... 101    102 ... 135   136    137 ... 141
 *            tiny         all doubles   huge          load   flags
 *            products                   products
 *
 *     sum = Σ_i words[i]·2^(32·i + RT_LOWEST_EXPONENT)
 *
 * A digit may be negative, and may outgrow its 32 bits. So adding a term changes three digits
 * and carries nothing. The "load" bounds how far the digits have grown, and tells when the
 * carries must at last be passed on. The flags record what a fixed-point number cannot: NaN,
 * infinities and the sign of zero.
 *
 * Two accumulators merge by adding word to word, so an MPI_SUM of integers merges them too.
 * accumulator.c adds single terms and rounds, and exact.c adds whole arrays. */
#ifndef RT_ARITH_ACCUMULATOR_H
#define RT_ARITH_ACCUMULATOR_H

#include "arith/format.h"
#include <roundtree/accumulator.h>

enum {
    /* Each digit is a signed word; its upper half holds carries that are not yet passed on. */
    RT_DIGIT_BITS = 32,
    RT_DIGITS = 136,
    /* Sums of doubles, without products, stay within these digits, of which the last 64 bits are
     * for carries. The last bit of a normal double whose exponent field is e lies e bits above
     * the start of the first. */
    RT_FIRST_DOUBLE_DIGIT = 34,
    RT_END_DOUBLE_DIGIT =
        RT_FIRST_DOUBLE_DIGIT + (2 * DBL_MAX_EXP + DBL_MANT_DIG + 64) / RT_DIGIT_BITS + 1,
    /* The lowest bit of digit 0 is worth 2 to this power. */
    RT_LOWEST_EXPONENT =
        -RT_EXPONENT_BIAS - RT_FRACTION_BITS - RT_FIRST_DOUBLE_DIGIT * RT_DIGIT_BITS,
};

/* The words after the digits: the load, and then the flags. A flag is set if it is not zero. */
enum {
    /* No digit's magnitude is above the load times 2^32, and no flag is above the load. */
    RT_LOAD = RT_DIGITS,
    RT_NANS,
    RT_POSITIVE_INFINITIES,
    RT_NEGATIVE_INFINITIES,
    RT_NEGATIVE_ZEROS,
    RT_OTHER_TERMS, /* some finite term was not -0, so a sum of zero is +0 */
    RT_END_OF_FLAGS,
};

/* The digits from `first` up to, but without, `end`. */
typedef struct rt_digit_range {
    int first, end;
} rt_digit_range;

/* Adds value·2^exponent to the digits. It sets no flag, so the caller sees to RT_OTHER_TERMS. */
void rt_accumulator_deposit(rt_accumulator *sum, int64_t value, int exponent);

/* Code that changes digits itself calls this afterwards, if it changed each by at most
 * load·2^32. */
void rt_accumulator_add_load(rt_accumulator *sum, int64_t load);

/* Passes the carries on if need be, so that this many accumulators, each prepared in this way,
 * can be added word to word without overflow. */
void rt_accumulator_make_room(rt_accumulator *sum, int accumulators);

/* The shortest range that holds every digit that is not zero. If all are zero, `first` is past
 * `end`. */
rt_digit_range rt_accumulator_digits(const rt_accumulator *sum);

#endif
