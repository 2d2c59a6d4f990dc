#include "base/text.h"

#include <locale.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void append(rt_phrase *phrase, const char *format, va_list arguments)
    __attribute__((format(printf, 2, 0)));

static void append(rt_phrase *phrase, const char *format, va_list arguments) {
    size_t used = strlen(phrase->text);
    size_t room = sizeof phrase->text - used;
    if ((size_t)vsnprintf(phrase->text + used, room, format, arguments) >= room)
        memcpy(phrase->text + sizeof phrase->text - sizeof "...", "...", sizeof "...");
}

rt_phrase rt_phrase_of(const char *format, ...) {
    rt_phrase phrase;
    phrase.text[0] = '\0';
    va_list arguments;
    va_start(arguments, format);
    append(&phrase, format, arguments);
    va_end(arguments);
    return phrase;
}

void rt_phrase_append(rt_phrase *phrase, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    append(phrase, format, arguments);
    va_end(arguments);
}

void rt_phrase_list(rt_phrase *phrase, const char *item) {
    rt_phrase_append(phrase, "%s%s", phrase->text[0] ? ", " : "", item);
}

rt_phrase rt_phrase_of_double(double value) {
    /* 17 digits always suffice for binary64, and %g drops the zeros that 15 leaves. */
    for (int digits = 15; digits < 17; digits++) {
        rt_phrase phrase = rt_phrase_of("%.*g", digits, value);
        if (strtod(phrase.text, NULL) == value)
            return phrase;
    }
    return rt_phrase_of("%.17g", value);
}

const char *rt_after_prefix(const char *text, const char *prefix) {
    size_t length = strlen(prefix);
    return strncmp(text, prefix, length) == 0 ? text + length : NULL;
}

bool rt_scan_double(const char **cursor, double *value) {
    /* glibc hands out one static object for "C", so this neither allocates nor fails. */
    locale_t c_locale = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    char *end;
    *value = strtod_l(*cursor, &end, c_locale);
    freelocale(c_locale);
    bool found = end != *cursor;
    *cursor = end;
    return found;
}

bool rt_scan_count(const char **cursor, uint64_t *value) {
    const char *at = *cursor;
    for (*value = 0; *at >= '0' && *at <= '9'; at++)
        if (__builtin_mul_overflow(*value, 10, value) ||
            __builtin_add_overflow(*value, (uint64_t)(*at - '0'), value))
            return false;
    bool found = at != *cursor;
    *cursor = at;
    return found;
}

bool rt_scan_char(const char **cursor, char expected) {
    if (**cursor != expected)
        return false;
    ++*cursor;
    return true;
}

bool rt_scan_amount(const char **cursor, uint64_t *amount) {
    static const char suffixes[] = "KMG";
    if (!rt_scan_count(cursor, amount))
        return false;
    uint64_t base = 10;
    uint64_t power = 0;
    if (rt_scan_char(cursor, 'e') && !rt_scan_count(cursor, &power))
        return false;
    for (size_t i = 0; power == 0 && suffixes[i]; i++)
        if (rt_scan_char(cursor, suffixes[i]) || rt_scan_char(cursor, (char)(suffixes[i] | ' '))) {
            base = 1024;
            power = i + 1;
        }
    for (; power > 0 && *amount > 0; power--)
        if (__builtin_mul_overflow(*amount, base, amount))
            return false;
    return true;
}

rt_status rt_choose(const char *what, const char *name, const char *const *names, size_t count,
                    int *index) {
    rt_phrase choices = {""};
    for (size_t i = 0; i < count; i++) {
        if (strcmp(name, names[i]) == 0) {
            *index = (int)i;
            return RT_OK;
        }
        rt_phrase_list(&choices, names[i]);
    }
    return RT_FAIL(RT_BAD_INPUT, "unknown %s '%.80s'; choose from %s", what, name, choices.text);
}

void rt_print_shell_word(FILE *out, const char *text) {
    static const char plain[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_+-.,/:@";
    const char *quote = *text && !text[strspn(text, plain)] ? "" : "'";
    fputs(quote, out);
    for (; *text; text++)
        fprintf(out, *text == '\'' ? "'\\'%c" : "%c", *text);
    fputs(quote, out);
}

/* The limits are where three digits would round up to 1000. */
rt_phrase rt_phrase_of_duration(double seconds) {
    if (seconds < 0.9995e-3)
        return rt_phrase_of("%.3g µs", seconds * 1e6);
    if (seconds < 0.9995)
        return rt_phrase_of("%.3g ms", seconds * 1e3);
    return rt_phrase_of("%.1f s", seconds);
}

void rt_print_in_one_write(const char *format, ...) {
    char text[3 * RT_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    fputs(text, stderr);
}

rt_phrase rt_shell_word(const char *text) {
    rt_phrase word = {""};
    FILE *out = fmemopen(word.text, sizeof word.text - 1, "w");
    if (!out)
        return word;
    rt_print_shell_word(out, text);
    fclose(out);
    return word;
}
