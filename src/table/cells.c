#include "table/cells.h"

#include <math.h>
#include <string.h>
#include <strings.h>

#define DIGITS "0123456789"

void rt_cells_clear(rt_cells *row) {
    rt_release(&row->cells);
}

rt_line rt_first_line(char *text) {
    rt_line first = {text, 1, text + strlen(text)};
    while ((text = strchr(text, '\n')))
        *text++ = '\0';
    return first;
}

rt_line rt_line_after(rt_line line) {
    const char *end = line.text + strlen(line.text);
    return (rt_line){end < line.end ? end + 1 : NULL, line.number + 1, line.end};
}

size_t rt_count_char(const char *line, char c) {
    size_t count = 0;
    for (; *line; line++)
        count += *line == c;
    return count;
}

rt_phrase rt_line_excerpt(const char *line) {
    rt_phrase excerpt = rt_phrase_of("%.40s", line + strspn(line, " \t"));
    for (char *tab = excerpt.text; (tab = strchr(tab, '\t'));)
        *tab = ' ';
    return excerpt;
}

void rt_tally_line(rt_line_tally *tally, rt_line line) {
    if (tally->count++ == 0)
        tally->first = line;
}

rt_phrase rt_quote_lines(rt_line_tally tally) {
    rt_phrase quote =
        rt_phrase_of("line %zu, '%s',", tally.first.number, rt_line_excerpt(tally.first.text).text);
    if (tally.count > 1)
        rt_phrase_append(&quote, " and %zu more", tally.count - 1);
    return quote;
}

static bool is_blank(char c) {
    return c == ' ' || c == '\t';
}

/* Whether this is #N/A, #DIV/0! or their like, from a spreadsheet in any language. */
static bool is_spreadsheet_error(const char *at) {
    if (*at != '#')
        return false;
    size_t length = 1 + strspn(at + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
    return length > 2 && (at[length] == '!' || rt_after_prefix(at, "#N/A") || at[length] == '?' ||
                          (at[1] == 'N' && length <= 4 && strchr(",;|\t", at[length])));
}

char rt_separator_of(const char *line) {
    bool quoted = false;
    bool comma = false;
    bool tab = false;
    bool gap = false; /* blanks alone between two cells */
    char before = ',';
    for (const char *at = line; *at && (quoted || *at != '#' || is_spreadsheet_error(at)); at++) {
        if (!quoted && (*at == ';' || *at == '|'))
            return *at;
        if (!quoted && is_blank(*at)) {
            char after = at[strspn(at, " \t")];
            bool between_cells = before != ',' && after != ',' && after != '#' && after != '\0';
            gap |= between_cells;
            tab |= between_cells && *at == '\t';
            at += strspn(at, " ") > 1 ? strspn(at, " ") - 1 : 0;
            continue;
        }
        quoted ^= *at == '"';
        comma |= !quoted && *at == ',';
        before = *at;
    }
    if (tab)
        return '\t';
    return comma && !gap ? ',' : ' ';
}

static rt_cell trimmed(const char *text, const char *end) {
    while (text < end && is_blank(*text))
        text++;
    while (end > text && is_blank(end[-1]))
        end--;
    return (rt_cell){text, (size_t)(end - text)};
}

static rt_cell unquoted(rt_cell cell) {
    const char *end = cell.text + cell.length;
    if (cell.length >= 2 && (*cell.text == '"' || *cell.text == '\'') && end[-1] == *cell.text)
        return trimmed(cell.text + 1, end - 1);
    return cell;
}

/* A # inside a word starts no comment, since an old C library writes infinity as 1.#INF. */
static bool starts_comment(const char *at, const char *line) {
    return *at == '#' && (at == line || strchr(" \t,;|", at[-1])) && !is_spreadsheet_error(at);
}

/* Whole lines of comment start with % in MATLAB, ! in Fortran, or two slashes. Grace's commands
 * start with @, and & ends its sets. */
static bool is_comment_line(const char *first) {
    return *first == '%' || *first == '!' || *first == '@' || rt_after_prefix(first, "//") ||
           strcmp(first, "&") == 0;
}

rt_status rt_split_line(const char *line, char separator, rt_cells *row) {
    const char *first = line + strspn(line, " \t");
    size_t filled = 0; /* the cells up to the last that is not empty */
    row->count = 0;
    if (is_comment_line(first))
        return RT_OK;
    for (const char *at = separator == ' ' ? first : line; *at && !starts_comment(at, line);) {
        const char *start = at;
        for (bool quoted = false; *at; at++) {
            quoted ^= *at == '"';
            if (!quoted &&
                (*at == separator || (separator == ' ' && *at == '\t') || starts_comment(at, line)))
                break;
        }
        RT_TRY(RT_RESERVE(row->cells, row->capacity, row->count + 1));
        rt_cell cell = row->cells[row->count++] = unquoted(trimmed(start, at));
        /* pandas writes a NaN that is alone on its line as "", which is no blank line. */
        if (cell.length > 0 || (row->count == 1 && *start == '"' && !*at))
            filled = row->count;
        at += separator == ' ' ? strspn(at, " \t") : *at == separator;
    }
    row->count = filled;
    return RT_OK;
}

static rt_cell_kind kind_of_non_number(const char *text) {
    static const char *const missing[] = {"",     "-",    "?",    "NA",   "N/A",    "n.a.",
                                          "n.d.", "<NA>", "null", "None", "missing"};
    if (strcmp(text, "Na") == 0) /* sodium */
        return RT_CELL_WORD;
    if (is_spreadsheet_error(text))
        return RT_CELL_MISSING;
    for (size_t i = 0; i < RT_LENGTH(missing); i++)
        if (strcasecmp(text, missing[i]) == 0)
            return RT_CELL_MISSING;
    text += strspn(text, "+-.,");
    return *text >= '0' && *text <= '9' && !strchr(text, ' ') ? RT_CELL_MALFORMED : RT_CELL_WORD;
}

/* Fortran writes D or Q for E, and drops the letter when the exponent has three digits. */
static void rewrite_fortran_exponent(char *unsigned_text) {
    char *exponent = unsigned_text + strspn(unsigned_text, DIGITS ".");
    if (exponent == unsigned_text || !*exponent)
        return;
    if (strchr("dDqQ", *exponent)) {
        *exponent = 'e';
    } else if (strchr("+-", *exponent) && strchr(unsigned_text, '.') && strlen(exponent) == 4) {
        memmove(exponent + 1, exponent, strlen(exponent) + 1);
        *exponent = 'e';
    }
}

/* Takes a number's text after its sign. A decimal comma is the caller's to find. */
static rt_cell_kind kind_of_digits(const char *unsigned_text) {
    if (!unsigned_text[strspn(unsigned_text, DIGITS)])
        return RT_CELL_INTEGER;
    return strchr(unsigned_text, '.') ? RT_CELL_POINT : RT_CELL_REAL;
}

rt_cell_kind rt_read_cell(rt_cell cell, double *value) {
    enum { LONGEST = 1100 }; /* a double's exact decimal expansion */
    char text[LONGEST + 2];
    if (cell.length > LONGEST)
        return RT_CELL_WORD;
    memcpy(text, cell.text, cell.length);
    text[cell.length] = '\0';

    char *digits = text + (*text == '+' || *text == '-');
    size_t whole = strspn(digits, DIGITS);
    rt_cell_kind kind = kind_of_digits(digits);
    if (digits[whole] == ',') {
        bool groups = whole >= 1 && whole <= 3 && *digits != '0' && strlen(digits) == whole + 4;
        kind = groups ? RT_CELL_COMMA_OR_THOUSANDS : RT_CELL_COMMA;
        digits[whole] = '.';
    }
    rewrite_fortran_exponent(digits);
    const char *end = text;
    if (!rt_scan_double(&end, value) || *end)
        return kind_of_non_number(text);
    return isinf(*value) && (whole > 0 || *digits == '.') ? RT_CELL_TOO_LARGE : kind;
}

rt_cell_kind rt_kind_of(rt_cell cell) {
    double value;
    return rt_read_cell(cell, &value);
}

bool rt_cell_is(rt_cell cell, const char *text) {
    return cell.length == strlen(text) && strncasecmp(cell.text, text, cell.length) == 0;
}

bool rt_same_cells(rt_cell a, rt_cell b) {
    return a.length == b.length && memcmp(a.text, b.text, a.length) == 0;
}

rt_status rt_refuse_cell(rt_placed_cell at, const char *problem) {
    return RT_FAIL(RT_BAD_INPUT, "line %zu, column %zu: '%.*s' %s", at.line, at.column,
                   rt_quoted_length(at.cell), at.cell.text, problem);
}

rt_status rt_refuse_non_number(rt_placed_cell at, rt_cell_kind kind) {
    if (kind == RT_CELL_MISSING)
        return rt_refuse_cell(at, "is a missing value");
    if (kind == RT_CELL_TOO_LARGE)
        return rt_refuse_cell(at, "is too large for f64");
    return rt_refuse_cell(at, "is not a number");
}

rt_status rt_read_plain_number(rt_placed_cell at, double *value) {
    rt_cell_kind kind = rt_read_cell(at.cell, value);
    return rt_is_number(kind) && !rt_has_comma(kind) ? RT_OK : rt_refuse_non_number(at, kind);
}
