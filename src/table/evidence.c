#include "table/evidence.h"

#include <ctype.h>
#include <string.h>

typedef enum role { BLANK, NAME, DIGIT_NAME, VALUE } role;

/* In UTF-8, C2, E2 and EF start signs such as £, € and wide digits, and the other bytes from C3 on
 * start letters. */
static bool is_letter(unsigned char byte) {
    return isalpha(byte) || (byte >= 0xc3 && byte != 0xe2 && byte != 0xef);
}

/* As "USD 5.00" does, and "O.5" with a letter for its zero. So does the name "PM2.5", but there a
 * digit stands between the letters and the point. */
static bool ends_in_fraction(rt_cell cell) {
    size_t point = cell.length;
    while (point > 0 && isdigit((unsigned char)cell.text[point - 1]))
        point--;
    if (point == cell.length || point < 2 || cell.text[--point] != '.')
        return false;
    size_t start = point;
    while (start > 0 && isdigit((unsigned char)cell.text[start - 1]))
        start--;
    return start == point ? point == 1 : start > 0 && cell.text[start - 1] == ' ';
}

static role role_of(rt_cell cell) {
    rt_cell_kind kind = rt_kind_of(cell);
    bool has_letter = false;
    bool has_digit = false;
    for (size_t i = 0; i < cell.length; i++) {
        has_letter |= is_letter((unsigned char)cell.text[i]);
        has_digit |= isdigit((unsigned char)cell.text[i]) != 0;
    }
    if (rt_cell_is(cell, "%") || (cell.length > 0 && *cell.text == '['))
        return NAME;
    if (!has_letter)
        return has_digit ? VALUE : BLANK;
    if (kind != RT_CELL_WORD && kind != RT_CELL_MALFORMED)
        return VALUE;
    const char *start = cell.text + strspn(cell.text, "+-.<>~");
    size_t digits = strspn(start, "0123456789");
    if (digits == 0 && ends_in_fraction(cell))
        return DIGIT_NAME;
    if (digits == 0 || strncmp(start, "1/", 2) == 0)
        return NAME;
    return start > cell.text || strchr(".,eE", start[digits]) ? VALUE : DIGIT_NAME;
}

bool rt_is_name(rt_cell cell) {
    return role_of(cell) == NAME;
}

rt_evidence rt_weigh_line(const rt_cells *line, const rt_cells *row) {
    rt_evidence e = {0};
    for (size_t i = 0; i < line->count; i++) {
        rt_cell below = i < row->count ? row->cells[i] : (rt_cell){"", 0};
        rt_cell_kind kind = rt_kind_of(line->cells[i]);
        role of_cell = role_of(line->cells[i]);
        if (of_cell == NAME && role_of(below) >= DIGIT_NAME && rt_kind_of(below) != RT_CELL_MISSING)
            e.names++;
        else if (of_cell == NAME)
            e.labels++;
        else if (of_cell == DIGIT_NAME && rt_is_number(rt_kind_of(below)))
            e.digit_names++;
        else if (of_cell == VALUE)
            e.values++;
        e.malformed += of_cell == VALUE && kind != RT_CELL_MISSING && !rt_is_number(kind);
    }
    return e;
}

size_t rt_count_numbers(const rt_cells *line) {
    size_t count = 0;
    for (size_t i = 0; i < line->count; i++)
        count += rt_is_number(rt_kind_of(line->cells[i]));
    return count;
}

size_t rt_count_words(const rt_cells *line) {
    size_t count = 0;
    for (size_t i = 0; i < line->count; i++)
        count += rt_kind_of(line->cells[i]) == RT_CELL_WORD;
    return count;
}

bool rt_reads_as_heading(const rt_cells *line, char separator) {
    size_t words = rt_count_words(line);
    size_t numbers = rt_count_numbers(line);
    if (words == 0 || words < numbers)
        return false;
    return numbers == 0 || (separator == ' ' && words >= 2) ||
           (rt_kind_of(line->cells[0]) == RT_CELL_WORD && line->count != 2);
}
