/* Short strings: bounded formatting, and strict numbers that ignore the locale. */
#ifndef RT_BASE_TEXT_H
#define RT_BASE_TEXT_H

#include "base/check.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

/* A sentence or a table cell, passed by value. What does not fit is cut and ends in "...". */
typedef struct rt_phrase {
    char text[640];
} rt_phrase;

RT_PRINTF(1) rt_phrase rt_phrase_of(const char *format, ...);
RT_PRINTF(2) void rt_phrase_append(rt_phrase *phrase, const char *format, ...);

/* Appends `item` to a list, after ", " unless it is the first. */
void rt_phrase_list(rt_phrase *phrase, const char *item);

/* Both give the text as one word of a shell command, in quotes if it needs them. */
rt_phrase rt_shell_word(const char *text);
void rt_print_shell_word(FILE *out, const char *text);

/* The fewest digits that read back as exactly `value`. */
rt_phrase rt_phrase_of_double(double value);

/* Such as "12.3 ms". */
rt_phrase rt_phrase_of_duration(double seconds);

/* Prints on standard error. fprintf may write a long line in pieces, between which a launcher can
 * put other ranks' output. */
RT_PRINTF(1) void rt_print_in_one_write(const char *format, ...);

/* The ending of a noun that follows this number, as in "%zu row%s". */
static inline const char *rt_plural(uint64_t count) {
    return count == 1 ? "" : "s";
}

/* What follows `prefix` in `text`, or NULL if `text` starts otherwise. */
const char *rt_after_prefix(const char *text, const char *prefix);

/* Both read one number at *cursor and move past it, or return false if there is none. rt_scan_count
 * reads only decimal digits, and also returns false if they overflow. */
bool rt_scan_double(const char **cursor, double *value);
bool rt_scan_count(const char **cursor, uint64_t *value);

/* Reads a whole number as people type it: 4096, 1e6, or 4K, where K, M and G are powers of 1024. */
bool rt_scan_amount(const char **cursor, uint64_t *amount);

/* Moves past `expected` if that is the character at *cursor. */
bool rt_scan_char(const char **cursor, char expected);

/* Finds `name` among `count` names, or fails with "unknown WHAT 'NAME'; choose from ...". */
rt_status rt_choose(const char *what, const char *name, const char *const *names, size_t count,
                    int *index);

#endif
