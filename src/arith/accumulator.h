/* A fixed-point accumulator wide enough for any sum of doubles. Zero-initialise it. */
#ifndef RT_ARITH_ACCUMULATOR_H
#define RT_ARITH_ACCUMULATOR_H

#include "arith/format.h"

enum {
    RT_DIGIT_BITS = 32,
    /* Bit 0 weighs 2^-1074, the least subnormal. */
    RT_LOWEST_EXPONENT = DBL_MIN_EXP - DBL_MANT_DIG,
    /* The range of binary64, 64 bits of room for carries, and a digit for the sign. */
    RT_DIGITS = (DBL_MAX_EXP - RT_LOWEST_EXPONENT + 64) / RT_DIGIT_BITS + 2,
};

typedef struct rt_accumulator {
    int64_t digits[RT_DIGITS]; /* base 2^32; the upper halves hold carries not yet passed on */
    uint32_t deposits;         /* since carries were last passed on */
    double not_finite;         /* the sum of the infinities and NaNs */
} rt_accumulator;

void rt_accumulator_add(rt_accumulator *sum, double x);

/* Adds magnitude·2^(position + RT_LOWEST_EXPONENT), or subtracts it. */
void rt_accumulator_deposit(rt_accumulator *sum, uint64_t magnitude, unsigned position,
                            bool negative);

void rt_accumulator_add_all(rt_accumulator *sum, const double *values, size_t count);

/* The sum rounded once to `format`, ties to even. Zero is +0. */
double rt_accumulator_round(const rt_accumulator *sum, rt_format format);

#endif
