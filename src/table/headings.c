#include "table/headings.h"

#include "table/column_names.h"

#include <ctype.h>

typedef struct search {
    const rt_table_options *options;
    rt_line first;
    rt_top *top;
    rt_cells row, other;
    char separator; /* of `row` */
} search;

static void search_clear(search *s) {
    rt_cells_clear(&s->row);
    rt_cells_clear(&s->other);
}

void rt_top_clear(rt_top *top) {
    rt_cells_clear(&top->names);
}

typedef struct census {
    size_t words, numbers, blanks, damaged;
    size_t numbered_names; /* such as 2theta and 1/s */
} census;

static bool is_numbered_name(rt_cell cell) {
    size_t digits = strspn(cell.text, "0123456789");
    if (digits == 0 || digits >= cell.length || strchr(".,+\xc2\xe2", cell.text[digits]))
        return false;
    for (size_t i = digits; i < cell.length; i++)
        if ((isalpha((unsigned char)cell.text[i]) && tolower(cell.text[i]) != 'e') ||
            cell.text[i] & 0x80)
            return true;
    return false;
}

static census census_of(const rt_cells *row) {
    census c = {0};
    for (size_t i = 0; i < row->count; i++) {
        rt_cell cell = row->cells[i];
        rt_cell_kind kind = rt_kind_of(cell);
        ++*(kind == RT_CELL_WORD                        ? &c.words
            : rt_is_number(kind)                        ? &c.numbers
            : cell.length == 0 || rt_cell_is(cell, "-") ? &c.blanks
            : is_numbered_name(cell)                    ? &c.numbered_names
                                                        : &c.damaged);
    }
    return c;
}

bool rt_reads_as_heading(const rt_cells *row, char separator) {
    census c = census_of(row);
    if (separator == ' ' && c.words >= 2 && c.words >= c.numbers)
        return true;
    return row->count > 0 && c.words > 0 &&
           (c.numbers == 0 ||
            (rt_kind_of(row->cells[0]) == RT_CELL_WORD && c.words >= c.numbers && row->count != 2));
}

/* What pandas writes above an index column: ",0,1,2". */
static bool is_numbered_heading(const rt_cells *row) {
    for (size_t c = 1; c < row->count; c++) {
        double value;
        if (rt_read_cell(row->cells[c], &value) != RT_CELL_INTEGER || value != (double)(c - 1))
            return false;
    }
    return row->count > 1 && row->cells[0].length == 0;
}

static rt_cells past_skipped_columns(const search *s, const rt_cells *row) {
    size_t skipped =
        s->options->skip_columns == RT_DETECT ? 0 : RT_MIN(s->options->skip_columns, row->count);
    return (rt_cells){row->cells ? row->cells + skipped : NULL, row->count - skipped, 0};
}

static rt_status split(search *s, const char *line, char separator) {
    s->separator = separator;
    return rt_split_line(line, separator, &s->row);
}

/* Commas beside blanks are decimal marks in "1,5 2,5", but separate the cells of "New York,1.5". */
static rt_status split_row(search *s, const char *line, const char *above) {
    rt_decimal decimal = s->options->decimal;
    char separator = rt_separator_of(line);
    above = above ? above : "";
    char of_header = rt_header_separator(above);
    bool picks = s->options->column && !rt_reads_all_columns(s->options);
    if (picks && of_header == ',' && separator != ' ' && !strchr(above, separator) &&
        strchr(line, '.') && strchr(line, ','))
        separator = ','; /* a label holds the other */
    RT_TRY(split(s, line, separator == ',' && decimal == RT_DECIMAL_COMMA ? ' ' : separator));
    if (s->separator != ' ' || decimal == RT_DECIMAL_COMMA || !strchr(line, ',') ||
        census_of(&s->row).numbers == s->row.count)
        return RT_OK;
    bool has_decimal_comma = false;
    for (size_t i = 0; i < s->row.count; i++)
        has_decimal_comma |= rt_kind_of(s->row.cells[i]) >= RT_CELL_COMMA;
    RT_TRY(rt_split_line(line, ',', &s->other));
    bool commas_separate = census_of(&s->other).numbers > 0 &&
                           (!has_decimal_comma || of_header == ',' || decimal == RT_DECIMAL_POINT);
    return commas_separate ? split(s, line, ',') : RT_OK;
}

static bool is_blank_line(rt_line line) {
    return !line.text[strspn(line.text, " \t")];
}

static bool is_skipped(const search *s, rt_line line) {
    return s->options->skip_rows != RT_DETECT && line.number <= s->options->skip_rows;
}

static void start_at(search *s, rt_line line) {
    s->top->first_row = line;
    s->top->separator = s->separator;
    s->top->width = s->row.count;
}

/* Whether the next row has its words where this one has, as a table's labels stand. */
static rt_status is_like_next(search *s, rt_line line, bool *is_alike) {
    for (s->other.count = 0; s->other.count == 0 && (line = rt_line_after(line)).text;)
        RT_TRY(rt_split_line(line.text, s->separator, &s->other));
    *is_alike = s->other.count == 0 || s->other.count == s->row.count;
    for (size_t i = 0; *is_alike && i < s->other.count; i++)
        *is_alike = (rt_kind_of(s->row.cells[i]) == RT_CELL_WORD) ==
                    (rt_kind_of(s->other.cells[i]) == RT_CELL_WORD);
    return RT_OK;
}

typedef enum wish { ALL_NUMBERS, NUMBER_IN_COLUMN, ANY_NUMBER } wish;

static rt_status grants(search *s, rt_line line, wish w, bool *is_granted) {
    rt_cells read = past_skipped_columns(s, &s->row);
    size_t numbers = census_of(&read).numbers;
    size_t column = s->top->column;
    bool has_column = column == RT_EVERY_COLUMN ||
                      (column < read.count && rt_is_number(rt_kind_of(read.cells[column])));
    *is_granted =
        numbers > 0 && !is_numbered_heading(&s->row) &&
        (w == ANY_NUMBER || (has_column && (w == NUMBER_IN_COLUMN || numbers == read.count)));
    bool may_be_title =
        *is_granted && rt_kind_of(read.cells[0]) == RT_CELL_WORD &&
        (rt_reads_as_heading(&read, s->separator) || (s->separator == ' ' && read.count == 2));
    return may_be_title ? is_like_next(s, line, is_granted) : RT_OK;
}

static rt_status find_row(search *s, wish w) {
    const char *above = NULL;
    for (rt_line line = s->first; line.text; line = rt_line_after(line)) {
        bool is_granted = s->options->skip_rows != RT_DETECT && !is_skipped(s, line);
        RT_TRY(split_row(s, line.text, above));
        above = is_blank_line(line) ? above : line.text;
        if (s->row.count > 0 && s->options->skip_rows == RT_DETECT)
            RT_TRY(grants(s, line, w, &is_granted));
        if (is_granted && s->row.count > 0) {
            start_at(s, line);
            break;
        }
    }
    return RT_OK;
}

/* The first row under the header that it fits. With `surely`, that must not read as a heading. */
static rt_status find_named_row(search *s, bool surely, rt_line *header) {
    const char *name = s->options->column;
    for (rt_line line = header->text ? rt_line_after(*header) : s->first; line.text;
         line = rt_line_after(line)) {
        RT_TRY(split_row(s, line.text, header->text));
        census c = census_of(&s->row);
        if (header->text && c.numbers > 0 && !is_skipped(s, line) &&
            !(surely && rt_reads_as_heading(&s->row, s->separator))) {
            RT_TRY(rt_read_names(header->text, s->separator, s->row.count, &s->top->names));
            RT_TRY(rt_find_name(&s->top->names, name, &s->top->column));
            if (s->top->column != SIZE_MAX) {
                start_at(s, line);
                return RT_OK;
            }
        }
        if (strcasestr(line.text, name) && c.numbers <= c.words && *line.text != '@')
            *header = line;
    }
    *header = (rt_line){0};
    return RT_OK;
}

/* A log may mention the name long before its table. So a sure row picks the header, and then the
 * table starts at the first row under that, which may have labels. */
static rt_status find_header(search *s, rt_line *header) {
    RT_TRY(find_named_row(s, true, header));
    return find_named_row(s, false, header);
}

/* The first of the last lines above the row that fit it, since units stand under the names. */
static rt_status find_names(search *s) {
    rt_top *top = s->top;
    const char *header = NULL;
    RT_TRY(rt_read_legends(s->first, top->first_row.number, top->width, &top->names));
    if (top->names.count > 0)
        return RT_OK;
    bool fitted = false;
    for (rt_line line = s->first; line.number < top->first_row.number; line = rt_line_after(line)) {
        RT_TRY(rt_read_names(line.text, top->separator, top->width, &top->names));
        header = top->names.count > 0 && !fitted ? line.text : header;
        fitted = top->names.count > 0;
    }
    return header ? rt_read_names(header, top->separator, top->width, &top->names) : RT_OK;
}

/* As it was split, or between blanks. */
static rt_status is_sure_heading(search *s, const char *line, bool *is_sure) {
    RT_TRY(rt_split_line(line, rt_separator_of(line), &s->other));
    rt_cells read = past_skipped_columns(s, &s->row);
    rt_cells words = past_skipped_columns(s, &s->other);
    *is_sure =
        rt_after_prefix(line, "sep=") || is_numbered_heading(&s->row) ||
        rt_reads_as_heading(&read, s->separator) ||
        (s->top->column == RT_EVERY_COLUMN && rt_reads_as_heading(&words, rt_separator_of(line)));
    return RT_OK;
}

/* A row of units or of empty cells is none, nor a title such as "3 Observations" over other widths.
 */
static bool looks_like_a_row(const search *s) {
    rt_cells read = past_skipped_columns(s, &s->row);
    census c = census_of(&read);
    if (c.numbers + c.damaged == 0)
        return read.count == 0;
    return c.words + c.numbered_names == 0 || s->row.count == s->top->width;
}

/* Moves the first row up to one that is damaged or has labels, unless a sure heading stands between
 * them. */
static rt_status take_in_other_rows(search *s) {
    rt_top found = *s->top;
    const char *above = NULL;
    for (rt_line line = s->first;
         line.text && (!found.first_row.text || line.number < found.first_row.number);
         line = rt_line_after(line)) {
        bool has_column = false;
        bool is_heading = false;
        RT_TRY(split_row(s, line.text, above));
        above = is_blank_line(line) ? above : line.text;
        if (s->row.count == 0)
            continue;
        if (found.column != RT_EVERY_COLUMN)
            RT_TRY(grants(s, line, NUMBER_IN_COLUMN, &has_column));
        if (!has_column)
            RT_TRY(is_sure_heading(s, line.text, &is_heading));
        if (is_heading)
            *s->top = found;
        else if (s->top->first_row.text == found.first_row.text &&
                 (has_column || looks_like_a_row(s)))
            start_at(s, line);
    }
    return RT_OK;
}

static rt_status count_headings(search *s, rt_phrase *warning) {
    rt_top *top = s->top;
    rt_line doubtful = {0};
    size_t doubts = 0;
    for (rt_line line = s->first; line.number < top->first_row.number; line = rt_line_after(line)) {
        const char *content = line.text + strspn(line.text, " \t#%!");
        RT_TRY(split_row(s, line.text, NULL));
        top->is_petsc_vector |= rt_after_prefix(content, "Vec Object:") != NULL;
        if (*line.text == '#' && strstr(line.text, " Number-of-")) /* as LAMMPS writes vectors */
            rt_phrase_list(warning, rt_phrase_of("line %zu says that each block starts with a line "
                                                 "of counts, and those are read as rows",
                                                 line.number)
                                        .text);
        top->heading = s->row.count == 0 && *content && *content != '@' ? content : top->heading;
        if (s->row.count == 0 || is_skipped(s, line) || top->is_petsc_vector)
            continue;
        top->heading = line.text;
        top->heading_width = s->row.count;
        top->headings++;
        census c = census_of(&s->row);
        bool has_overflowed = s->row.count == top->width && strstr(line.text, "***"); /* Fortran */
        if ((c.numbers > 0 || c.words == 0 || has_overflowed) &&
            !rt_after_prefix(line.text, "sep=") && doubts++ == 0)
            doubtful = line;
    }
    if (doubts > 0)
        rt_phrase_list(
            warning,
            rt_phrase_of("took line %zu, '%.40s', %sthough %s might be data (see --skip-rows)",
                         doubtful.number, doubtful.text,
                         doubts > 1 ? rt_phrase_of("and %zu more for headings, ", doubts - 1).text
                                    : "for a heading, ",
                         doubts > 1 ? "they" : "it")
                .text);
    return RT_OK;
}

/* A title above the header, or a remark under it, may fit the rows too. */
static rt_status warn_of_rival_header(search *s, rt_line header, rt_phrase *warning) {
    const rt_top *top = s->top;
    for (rt_line line = s->first; line.number < top->first_row.number; line = rt_line_after(line)) {
        size_t column;
        RT_TRY(rt_read_names(line.text, top->separator, top->width, &s->other));
        if (*line.text == '@' || rt_find_name(&s->other, s->options->column, &column) != RT_OK ||
            column == SIZE_MAX || column == top->column)
            continue;
        rt_phrase_list(warning, rt_phrase_of("took line %zu for the header; if line %zu is, pass "
                                             "--column %zu",
                                             header.number, line.number, column + 1)
                                    .text);
        break;
    }
    return RT_OK;
}

static rt_status find_unnamed_top(search *s) {
    rt_top *top = s->top;
    for (wish w = ALL_NUMBERS; w <= ANY_NUMBER && !top->first_row.text; w++)
        RT_TRY(find_row(s, w));
    if (s->options->skip_rows == RT_DETECT)
        RT_TRY(take_in_other_rows(s));
    RT_REQUIRE(top->first_row.text, "holds no row of numbers");
    return find_names(s);
}

rt_status rt_find_top(rt_line first, const rt_table_options *options, rt_top *top,
                      rt_table *table) {
    __attribute__((cleanup(search_clear)))
    search s = {.options = options, .first = first, .top = top};
    rt_line header = {0};
    top->column = RT_EVERY_COLUMN;
    bool is_named = options->column && !rt_column_is_numbered(options, &top->column) &&
                    !rt_reads_all_columns(options);
    if (is_named)
        RT_TRY(find_header(&s, &header));
    RT_TRY(header.text ? warn_of_rival_header(&s, header, &table->warning) : find_unnamed_top(&s));
    table->choices = rt_list_columns(&top->names, top->width);
    if (is_named && !header.text)
        RT_TRY(rt_find_name(&top->names, options->column, &top->column));
    RT_REQUIRE(!is_named || top->column != SIZE_MAX,
               "has no column named '%.80s'; its columns are %s", options->column,
               table->choices.text);
    RT_REQUIRE(top->column == RT_EVERY_COLUMN || top->column < RT_MAX(top->width, top->names.count),
               "has no column %zu; its columns are %s", top->column + 1, table->choices.text);
    return count_headings(&s, &table->warning);
}
