/* Finding the numbers in a line of text, as C, Fortran and Python programs print them. */
#ifndef RT_SENSITIVITY_NUMBERS_H
#define RT_SENSITIVITY_NUMBERS_H

#include <stdbool.h>

/* One value as one run printed it. */
typedef struct rt_reading {
    double value;
    int digits;    /* the significant digits that were printed */
    bool found;    /* false if the run did not print it */
    bool is_whole; /* it has neither an exponent nor a digit after the point */
} rt_reading;

/* Reads the first number of `line` from *at on, moves *at past it, and returns where it starts. It
 * returns NULL if there is none. Digits in a word, as in "H2O" or "x86_64", are no number. */
const char *rt_next_number(const char *line, const char **at, rt_reading *reading);

/* |other - baseline| / |baseline|. It is 0 if both are equal, both NaN or both missing. Otherwise
 * it is infinite if one is missing or not finite, or the baseline is 0. */
double rt_relative_move(rt_reading baseline, rt_reading other);

#endif
