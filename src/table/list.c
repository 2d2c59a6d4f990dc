/* A list of numbers in brackets, or a list of such rows: JSON's, and what Python and NumPy print.
 * Jansson would refuse the NaN that Python writes, and hold each number as an object. */
#include "table/cells.h"
#include "table/file_formats.h"

#define BLANKS " \t\n"

typedef struct scanner {
    const char *at, *line_start;
    size_t line;
    rt_table *table;
    size_t count, capacity; /* of the table's values */
} scanner;

static rt_cell word_at(const char *at) {
    size_t length = strcspn(at, BLANKS ",[]");
    return (rt_cell){at, length == 0 && *at ? 1 : length};
}

/* An opening bracket is not enough, since a row of units starts with one too, and so does R's
 * output. The text must also end in a bracket, or start with a number and a comma. A JSON object is
 * claimed only so that it can be refused with advice. */
static bool is_list(const rt_bytes *bytes, const rt_table_options *options) {
    (void)options;
    const char *text = bytes->data + strspn(bytes->data, BLANKS);
    if (*text == '{')
        return text[1 + strspn(text + 1, BLANKS)] == '"';
    const char *last = text + strlen(text);
    while (last > text && strchr(BLANKS, last[-1]))
        last--;
    rt_cell first = word_at(text + strspn(text, BLANKS "["));
    return *text == '[' && (last[-1] == ']' ||
                            (rt_is_number(rt_kind_of(first)) && first.text[first.length] == ','));
}

static void skip_blanks(scanner *s) {
    for (; *s->at && strchr(BLANKS, *s->at); s->at++)
        if (*s->at == '\n') {
            s->line++;
            s->line_start = s->at + 1;
        }
}

static rt_placed_cell here(const scanner *s) {
    return (rt_placed_cell){s->line, (size_t)(s->at - s->line_start) + 1, word_at(s->at)};
}

static rt_status refuse_object(void) {
    return RT_FAIL(
        RT_BAD_INPUT,
        "holds a JSON object; pick its list of numbers, as in: jq .values FILE | roundtree sum -");
}

static rt_status read_number(scanner *s) {
    rt_placed_cell cell = here(s);
    if (*s->at == '{')
        return refuse_object();
    if (rt_cell_is(cell.cell, "..."))
        return rt_refuse_cell(cell, "stands for numbers that were not printed");
    RT_TRY(rt_require_table_size(1, s->count + 1));
    RT_TRY(RT_RESERVE(s->table->values, s->capacity, s->count + 1));
    s->at += cell.cell.length;
    return rt_read_plain_number(cell, &s->table->values[s->count++]);
}

static rt_status read_items(scanner *s, rt_status (*read_item)(scanner *)) {
    if (!rt_scan_char(&s->at, '['))
        return rt_refuse_cell(here(s), "is not a list, as the rows before it are");
    for (skip_blanks(s); !rt_scan_char(&s->at, ']'); skip_blanks(s)) {
        RT_REQUIRE(*s->at, "line %zu: the list is cut short", s->line);
        RT_TRY(read_item(s));
        skip_blanks(s);
        rt_scan_char(&s->at, ',');
    }
    return RT_OK;
}

static rt_status read_row(scanner *s) {
    rt_table *table = s->table;
    size_t before = s->count;
    size_t line = s->line;
    RT_TRY(read_items(s, read_number));
    if (table->rows++ == 0)
        table->columns = s->count;
    RT_REQUIRE(s->count - before == table->columns,
               "line %zu: row %zu has %zu numbers, but the first has %zu", line, table->rows,
               s->count - before, table->columns);
    return RT_OK;
}

static rt_status read_list(rt_bytes *bytes, const rt_table_options *options, rt_table *table) {
    (void)options;
    scanner s = {.at = bytes->data, .line_start = bytes->data, .line = 1, .table = table};
    skip_blanks(&s);
    if (*s.at == '{')
        return refuse_object();
    RT_TRY(s.at[1 + strspn(s.at + 1, BLANKS)] == '[' ? read_items(&s, read_row) : read_row(&s));
    for (skip_blanks(&s); *s.at; skip_blanks(&s)) /* a list on each line is a row */
        RT_TRY(read_row(&s));
    return rt_require_table_size(table->rows, table->columns);
}

const rt_table_format rt_list_format = {
    .recognises = is_list,
    .read = read_list,
};
