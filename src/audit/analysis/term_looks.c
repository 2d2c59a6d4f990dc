#include "audit/analysis/term_looks.h"

#include <float.h>
#include <math.h>
#include <stdbool.h>

/* A job may have started its timers this long before it started MPI. */
#define SECONDS_BEFORE_MPI 5.0

/* A computed number passes each test below by chance, if its last bits happen to fit. These many
 * must fit, so that a whole sum hardly ever passes. */
enum { SPARE_BITS = 10 };

/* Whether the number is a multiple of 2^-`places`, with bits to spare. */
static bool ends_within_binary_places(double number, int places, int precision) {
    double scaled = ldexp(number, places);
    int exponent;
    double significand = ldexp(frexp(number, &exponent), precision - SPARE_BITS);
    return scaled == floor(scaled) && significand == floor(significand);
}

/* Whether the number is a multiple of 1 / `steps`, to within the share `slack` of a step. The test
 * means nothing if the type cannot resolve so small a share. */
static bool is_near_decimal_step(double number, double steps, double slack, int precision) {
    double scaled = fabs(number) * steps;
    return round(scaled) > 0 && ldexp(scaled, -precision) < slack &&
           fabs(scaled - round(scaled)) < slack;
}

/* Bytes that were turned into megabytes end within 20 binary places, or within 6 decimal ones. */
static bool is_round(double term, int precision) {
    return ends_within_binary_places(term, 20, precision) ||
           is_near_decimal_step(term, 1e6, 1e-6, precision);
}

/* A clock ticks in nanoseconds or microseconds. If its readings are large, as the seconds since
 * 1970 are, their doubles are coarser than that, and their difference ends within a few binary
 * places. */
static bool is_timing(double term, int precision, double seconds) {
    if (term < 0 || term > seconds + SECONDS_BEFORE_MPI)
        return false;
    return ends_within_binary_places(term, 36, precision) ||
           is_near_decimal_step(term, 1e9, 0.01, precision);
}

uint64_t rt_looks_of_term(double term, int precision, double seconds) {
    uint64_t looks = 0;
    if (!isfinite(term))
        return looks;
    if (precision > DBL_MANT_DIG)
        precision = DBL_MANT_DIG;
    if (is_round(term, precision))
        looks |= RT_LOOKS_ROUND;
    if (is_timing(term, precision, seconds))
        looks |= RT_LOOKS_LIKE_A_TIMING;
    return looks;
}
