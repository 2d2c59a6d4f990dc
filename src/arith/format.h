/* The parameters of the formats in roundtree/format.h, the bits of a double, and the packing of
 * doubles into a format's own storage. */
#ifndef RT_ARITH_FORMAT_H
#define RT_ARITH_FORMAT_H

#include <roundtree/format.h>

#include <float.h>
#include <math.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>

#if defined(__FAST_MATH__) || defined(__ASSOCIATIVE_MATH__) || __FINITE_MATH_ONLY__
#error "roundtree measures rounding errors, which -ffast-math and its parts optimise away"
#endif
#if FLT_EVAL_METHOD != 0 && FLT_EVAL_METHOD != 16
#error "roundtree needs each operation rounded to its own type (no x87 excess precision)"
#endif

/* The layout of binary64. */
#define RT_FRACTION_BITS (DBL_MANT_DIG - 1)
#define RT_EXPONENT_BIAS (DBL_MAX_EXP - 1)
#define RT_SIGN_MASK (UINT64_C(1) << 63)
#define RT_FRACTION_MASK ((UINT64_C(1) << RT_FRACTION_BITS) - 1)
#define RT_EXPONENT_MASK (~RT_SIGN_MASK & ~RT_FRACTION_MASK)

enum { RT_FORMAT_COUNT = RT_BF16 + 1 };

typedef struct rt_format_info {
    const char *name;
    size_t bytes;
    int precision;    /* p, the bits of the significand */
    int max_exponent; /* emax; the least normal exponent is 1 - emax */
    double largest;   /* (2 - 2^(1-p))·2^emax */
} rt_format_info;

extern const rt_format_info rt_formats[RT_FORMAT_COUNT];

static inline uint64_t rt_bits(double x) {
    uint64_t bits;
    memcpy(&bits, &x, sizeof bits);
    return bits;
}

static inline double rt_from_bits(uint64_t bits) {
    double x;
    memcpy(&x, &bits, sizeof x);
    return x;
}

/* 2^exponent, for the exponent of a normal double. */
static inline double rt_power_of_two(int exponent) {
    return rt_from_bits((uint64_t)(exponent + RT_EXPONENT_BIAS) << RT_FRACTION_BITS);
}

/* The bits of x with all NaNs made one, since a NaN's payload depends on the operands' order. */
static inline uint64_t rt_comparable_bits(double x) {
    return isnan(x) ? RT_EXPONENT_MASK | RT_FRACTION_MASK : rt_bits(x);
}

/* |error| in units in the last place of `exact`. */
double rt_error_in_ulps(rt_format format, double exact, double error);

/* Converts between doubles and the format's own storage. Packing rounds. */
void rt_pack(rt_format format, const double *values, size_t count, void *packed);
void rt_unpack(rt_format format, const void *packed, size_t count, double *values);

#endif
