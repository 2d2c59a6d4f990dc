#include "sensitivity/numbers.h"

#include "base/text.h"

#include <ctype.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static bool is_in_word(char c) {
    return isalnum((unsigned char)c) || c == '_';
}

static const char *past_digits(const char *at) {
    return at + strspn(at, "0123456789");
}

/* Also Fortran's exponents: D for E, and no letter before three digits. Returns its end, or NULL.
 */
static const char *scan_decimal(const char *start, const char *digits, rt_reading *reading) {
    const char *point = past_digits(digits);
    const char *end = *point == '.' && (point > digits || isdigit((unsigned char)point[1]))
                          ? past_digits(point + 1)
                          : point;
    if (end == digits)
        return NULL;
    *reading = (rt_reading){.found = true, .is_whole = end <= point + 1};
    for (const char *at = digits + strspn(digits, "0."); at < end; at++)
        reading->digits += *at != '.';
    reading->digits = RT_MAX(reading->digits, 1);
    const char *exponent = *end && strchr("eEdD", *end) ? end + 1 : end;
    const char *figures = exponent + (*exponent == '+' || *exponent == '-');
    const char *last = past_digits(figures);
    bool has_exponent =
        last > figures &&
        (exponent > end || (end > point && figures > end && last == figures + 3 && *last != '.'));
    rt_phrase plain = rt_phrase_of("%.*se%.*s", (int)RT_MIN(end - start, 600), start,
                                   has_exponent ? (int)RT_MIN(last - exponent, 9) : 1,
                                   has_exponent ? exponent : "0");
    reading->value = strtod(plain.text, NULL);
    reading->is_whole &= !has_exponent;
    return has_exponent ? last : end;
}

/* Returns its end, or NULL if no number starts here. */
static const char *scan_number(const char *start, rt_reading *reading) {
    const char *digits = start + (*start == '+' || *start == '-');
    bool is_hexadecimal = digits[0] == '0' && tolower((unsigned char)digits[1]) == 'x';
    if (!is_hexadecimal && strncasecmp(digits, "nan", 3) != 0 && strncasecmp(digits, "inf", 3) != 0)
        return scan_decimal(start, digits, reading);
    char *end;
    *reading =
        (rt_reading){strtod(start, &end), is_hexadecimal ? DBL_DECIMAL_DIG - 1 : 1, true, false};
    return is_in_word(*end) ? NULL : end;
}

/* Moves *at past the next number that is no part of a word, and returns where that starts. */
const char *rt_next_number(const char *line, const char **at, rt_reading *reading) {
    for (const char *start = *at; *start; start++) {
        bool follows = start > line && (is_in_word(start[-1]) || start[-1] == '.');
        bool is_next_column = start == *at && *start == '-';
        const char *end = follows && !is_next_column ? NULL : scan_number(start, reading);
        if (end) {
            *at = end;
            return start;
        }
    }
    return NULL;
}

double rt_relative_move(rt_reading baseline, rt_reading other) {
    if (baseline.found != other.found)
        return INFINITY;
    if (!other.found || other.value == baseline.value ||
        (isnan(other.value) && isnan(baseline.value)))
        return 0;
    double move = fabs((other.value - baseline.value) / baseline.value);
    return isfinite(move) ? move : INFINITY;
}
