/* Finding the numbers and checksums in a line of text, as C, Fortran and Python programs print
 * them. */
#ifndef RT_SENSITIVITY_NUMBERS_H
#define RT_SENSITIVITY_NUMBERS_H

#include <stdbool.h>
#include <stdint.h>

/* One value as one run printed it. */
typedef struct rt_reading {
    double value;
    uint64_t text; /* a hash of the characters that are compared as text; 0 if there are none */
    uint32_t low_digits; /* a hash of a number with more digits than a double holds; else 0 */
    int16_t digits;      /* the significant digits that were printed */
    bool found : 1;      /* false if the run did not print it */
    bool is_whole : 1;   /* it has neither an exponent nor a digit after the point */
    bool is_text : 1;    /* it is a checksum or a word, and so has no `value` */
} rt_reading;

rt_reading rt_text_reading(const char *start, const char *end);

/* Reads the first number of `line` from *at on, moves *at past it, and returns where it starts. It
 * returns NULL if there is none. Digits in a word, as in "H2O" or "x86_64", are no number. A
 * hexadecimal word and an integer of over 15 digits are checksums, and are read as text. */
const char *rt_next_number(const char *line, const char **at, rt_reading *reading);

/* A fraction with this many significant digits is taken for a result, and one with fewer may be a
 * timing.
 */
enum { RT_DIGITS_OF_A_RESULT = 5 };

/* Whether it is a fraction with at least so many digits, not counting zeros at its end. An input
 * that a job prints back, such as 1.000000e-08, is not. */
bool rt_has_busy_digits(rt_reading reading, int digits);

/* How far a value is from its baseline. Both are 0 if it is the same, and both are infinite for a
 * change that has no magnitude: it is missing, not finite, or other text. */
typedef struct rt_move {
    double absolute, relative;
} rt_move;

/* Two NaNs are the same, and so are two missing values. */
rt_move rt_move_from(rt_reading baseline, rt_reading other);

#endif
