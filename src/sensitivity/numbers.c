#include "sensitivity/numbers.h"

#include "base/hash.h"
#include "base/text.h"

#include <ctype.h>
#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A number is cut to these many characters before it is converted, so that it fits a phrase. */
enum { LONGEST_SIGNIFICAND = 600, LONGEST_EXPONENT = 9 };

/* Shorter words of the letters a to f are too often English. */
enum { SHORTEST_CHECKSUM = 8, SHORTEST_CHECKSUM_OF_LETTERS = 16 };

static uint64_t digest_of(const char *at, const char *end) {
    uint64_t digest = 1;
    for (; at < end; at++)
        digest = rt_hash(digest, (unsigned char)*at);
    return digest | 1;
}

rt_reading rt_text_reading(const char *start, const char *end) {
    return (rt_reading){
        .value = NAN, .text = digest_of(start, end), .found = true, .is_text = true};
}

static bool is_in_word(char c) {
    return isalnum((unsigned char)c) || c == '_';
}

static const char *past_digits(const char *at) {
    return at + strspn(at, "0123456789");
}

/* Looks for an exponent at `at`, and returns where its sign or its digits start, or NULL. Fortran
 * may write D for E. It also drops the letter before a sign and three digits, as in 0.25-100, which
 * is taken for an exponent only after a decimal point. */
static const char *find_exponent(const char *at, bool has_point, const char **end) {
    bool has_letter = *at && strchr("eEdD", *at);
    const char *exponent = at + has_letter;
    bool has_sign = *exponent == '+' || *exponent == '-';
    const char *digits = exponent + has_sign;
    const char *last = past_digits(digits);
    bool is_bare = has_point && has_sign && last - digits == 3 && *last != '.';
    if (last == digits || !(has_letter || is_bare))
        return NULL;
    *end = last;
    return exponent;
}

/* `digits` is `start` without its sign. Returns the number's end, or NULL if there is no digit. */
static const char *scan_decimal(const char *start, const char *digits, rt_reading *reading) {
    const char *point = past_digits(digits);
    bool has_point = *point == '.' && (point > digits || isdigit((unsigned char)point[1]));
    const char *significand_end = has_point ? past_digits(point + 1) : point;
    if (significand_end == digits)
        return NULL;
    int significant = 0;
    for (const char *at = digits + strspn(digits, "0."); at < significand_end; at++)
        significant += *at != '.';
    const char *end = significand_end;
    const char *exponent = find_exponent(significand_end, has_point, &end);
    rt_phrase as_in_c =
        rt_phrase_of("%.*s", (int)RT_MIN(significand_end - start, LONGEST_SIGNIFICAND), start);
    if (exponent)
        rt_phrase_append(&as_in_c, "e%.*s", (int)RT_MIN(end - exponent, LONGEST_EXPONENT),
                         exponent);
    *reading = (rt_reading){.value = strtod(as_in_c.text, NULL),
                            .digits = (int16_t)RT_MIN(RT_MAX(significant, 1), LONGEST_SIGNIFICAND),
                            .found = true,
                            .is_whole = !exponent && significand_end <= point + 1};
    if (significant > DBL_DECIMAL_DIG)
        reading->low_digits = (uint32_t)digest_of(digits, significand_end);
    return end;
}

/* Returns the end of the checksum that starts at `digits`, or NULL if none does. */
static const char *end_of_checksum(const char *digits) {
    bool has_prefix = digits[0] == '0' && tolower((unsigned char)digits[1]) == 'x';
    const char *first = has_prefix ? digits + 2 : digits;
    size_t length = strspn(first, "0123456789abcdefABCDEF");
    const char *end = first + length;
    if (length == 0 || is_in_word(*end) || (*end == '.' && is_in_word(end[1])))
        return NULL;
    if (has_prefix)
        return end;
    if (past_digits(first) == end)
        return length > DBL_DIG ? end : NULL;
    rt_reading decimal;
    const char *decimal_end = scan_decimal(first, first, &decimal);
    if (decimal_end && decimal_end >= end && isfinite(decimal.value)) /* such as 1234567e8 */
        return NULL;
    bool has_digit = strcspn(first, "0123456789") < length;
    return length >= (has_digit ? SHORTEST_CHECKSUM : SHORTEST_CHECKSUM_OF_LETTERS) ? end : NULL;
}

/* Also reads hexadecimal numbers, NaN and infinity. Returns the number's end, or NULL if none
 * starts here. */
static const char *scan_number(const char *start, rt_reading *reading) {
    const char *digits = start + (*start == '+' || *start == '-');
    const char *checksum_end = end_of_checksum(digits);
    if (checksum_end) {
        *reading = rt_text_reading(start, checksum_end);
        return checksum_end;
    }
    bool is_hexadecimal = digits[0] == '0' && tolower((unsigned char)digits[1]) == 'x';
    if (!is_hexadecimal && strncasecmp(digits, "nan", 3) != 0 && strncasecmp(digits, "inf", 3) != 0)
        return scan_decimal(start, digits, reading);
    char *end;
    *reading = (rt_reading){.value = strtod(start, &end),
                            .digits = is_hexadecimal ? DBL_DECIMAL_DIG - 1 : 1,
                            .found = true};
    return is_in_word(*end) ? NULL : end;
}

const char *rt_next_number(const char *line, const char **at, rt_reading *reading) {
    for (const char *start = *at; *start; start++) {
        bool is_inside_word = start > line && (is_in_word(start[-1]) || start[-1] == '.');
        /* Columns of fixed width can touch, as in "1.25-3.50". */
        bool is_next_column = start == *at && *start == '-';
        if (is_inside_word && !is_next_column)
            continue;
        const char *end = scan_number(start, reading);
        if (end) {
            *at = end;
            return start;
        }
    }
    return NULL;
}

bool rt_has_busy_digits(rt_reading reading, int digits) {
    if (reading.is_text || reading.is_whole || reading.digits < digits)
        return false;
    return strtod(rt_phrase_of("%.*e", digits - 2, reading.value).text, NULL) != reading.value;
}

rt_move rt_move_from(rt_reading baseline, rt_reading other) {
    const rt_move none = {0, 0};
    const rt_move unbounded = {INFINITY, INFINITY};
    if (baseline.found != other.found || baseline.text != other.text)
        return unbounded;
    if (!other.found || (isnan(other.value) && isnan(baseline.value)))
        return none;
    if (other.value == baseline.value) {
        /* A change past a double's last digit counts as half of that digit. */
        const rt_move least = {fabs(baseline.value) * DBL_EPSILON / 2, DBL_EPSILON / 2};
        return baseline.low_digits == other.low_digits ? none : least;
    }
    double distance = fabs(other.value - baseline.value);
    return isfinite(distance) ? (rt_move){distance, distance / fabs(baseline.value)} : unbounded;
}
