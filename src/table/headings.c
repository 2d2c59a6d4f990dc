/* There are two ways to the first row. If --column gives a name, find_header looks for a line that
 * holds the name and has a row under it that it fits. Otherwise, or if there is no such line,
 * find_first_row looks for numbers, and then takes the names from the lines above them. */
#include "table/headings.h"

#include "table/column_names.h"

#include <ctype.h>

typedef struct search {
    const rt_table_options *options;
    rt_line first;          /* of the file */
    rt_text_layout *layout; /* the result so far */
    rt_cells row;           /* the line in hand */
    char separator;         /* of `row` */
    rt_cells other;         /* scratch: another line, or the same one split in another way */
} search;

static void search_clear(search *s) {
    rt_cells_clear(&s->row);
    rt_cells_clear(&s->other);
}

void rt_text_layout_clear(rt_text_layout *layout) {
    rt_cells_clear(&layout->names);
}

/* How many of a line's cells are of each sort. */
typedef struct cell_tally {
    size_t words, numbers, blanks;
    size_t numbered_names; /* names that start with a digit, such as 2theta and 1/s */
    size_t damaged;        /* cells that stand where a number should, such as NA and 1.5.2 */
} cell_tally;

/* Digits that go on with a decimal mark, a plus, or a sign such as ± are a damaged number. The
 * bytes below start the UTF-8 of Latin-1's signs and of mathematical ones. An e may be an
 * exponent. */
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

static cell_tally tally_of(const rt_cells *row) {
    cell_tally c = {0};
    for (size_t i = 0; i < row->count; i++) {
        rt_cell cell = row->cells[i];
        rt_cell_kind kind = rt_kind_of(cell);
        if (kind == RT_CELL_WORD)
            c.words++;
        else if (rt_is_number(kind))
            c.numbers++;
        else if (cell.length == 0 || rt_cell_is(cell, "-"))
            c.blanks++;
        else if (is_numbered_name(cell))
            c.numbered_names++;
        else
            c.damaged++;
    }
    return c;
}

bool rt_reads_as_heading(const rt_cells *row, char separator) {
    cell_tally c = tally_of(row);
    if (separator == ' ' && c.words >= 2 && c.words >= c.numbers)
        return true;
    return row->count > 0 && c.words > 0 &&
           (c.numbers == 0 ||
            (rt_kind_of(row->cells[0]) == RT_CELL_WORD && c.words >= c.numbers && row->count != 2));
}

/* Whether this is the header that pandas writes for unnamed columns and an index: ",0,1,2". */
static bool is_numbered_heading(const rt_cells *row) {
    for (size_t c = 1; c < row->count; c++) {
        double value;
        if (rt_read_cell(row->cells[c], &value) != RT_CELL_INTEGER || value != (double)(c - 1))
            return false;
    }
    return row->count > 1 && row->cells[0].length == 0;
}

/* The cells that --skip-columns leaves. They still belong to `row`. */
static rt_cells past_skipped_columns(const search *s, const rt_cells *row) {
    size_t skipped =
        s->options->skip_columns == RT_DETECT ? 0 : RT_MIN(s->options->skip_columns, row->count);
    return (rt_cells){row->cells ? row->cells + skipped : NULL, row->count - skipped, 0};
}

static rt_status split(search *s, const char *line, char separator) {
    s->separator = separator;
    return rt_split_line(line, separator, &s->row);
}

/* Splits a line into s->row, at the separator that suits it best. The hard case is a line with both
 * commas and blanks: the commas are decimal marks in "1,5 2,5", but separate the cells of "New
 * York,1.5". `above` is the line that may be its header, or NULL, and helps to decide. */
static rt_status split_row(search *s, const char *line, const char *above) {
    rt_decimal decimal = s->options->decimal;
    char separator = rt_separator_of(line);
    above = above ? above : "";
    char of_header = rt_header_separator(above);
    bool picks = s->options->column && !rt_reads_all_columns(s->options);
    if (picks && of_header == ',' && separator != ' ' && !strchr(above, separator) &&
        strchr(line, '.') && strchr(line, ','))
        separator = ','; /* the header shows that the other separator is only part of a label */
    RT_TRY(split(s, line, separator == ',' && decimal == RT_DECIMAL_COMMA ? ' ' : separator));
    if (s->separator != ' ' || decimal == RT_DECIMAL_COMMA || !strchr(line, ',') ||
        tally_of(&s->row).numbers == s->row.count)
        return RT_OK;
    bool has_decimal_comma = false;
    for (size_t i = 0; i < s->row.count; i++)
        has_decimal_comma |= rt_has_comma(rt_kind_of(s->row.cells[i]));
    RT_TRY(rt_split_line(line, ',', &s->other));
    bool commas_separate = tally_of(&s->other).numbers > 0 &&
                           (!has_decimal_comma || of_header == ',' || decimal == RT_DECIMAL_POINT);
    return commas_separate ? split(s, line, ',') : RT_OK;
}

static bool is_blank_line(rt_line line) {
    return !line.text[strspn(line.text, " \t")];
}

static bool is_skipped(const search *s, rt_line line) {
    return s->options->skip_rows != RT_DETECT && line.number <= s->options->skip_rows;
}

/* Makes this line, which s->row holds, the first row. */
static void start_at(search *s, rt_line line) {
    s->layout->first_row = line;
    s->layout->separator = s->separator;
    s->layout->width = s->row.count;
}

/* Whether the next row, if any, has words in the same columns as s->row. Then those words are the
 * labels of rows, and s->row is no title. */
static rt_status is_like_next(search *s, rt_line line, bool *is_alike) {
    for (s->other.count = 0; s->other.count == 0 && (line = rt_line_after(line)).text;)
        RT_TRY(rt_split_line(line.text, s->separator, &s->other));
    *is_alike = s->other.count == 0 || s->other.count == s->row.count;
    for (size_t i = 0; *is_alike && i < s->other.count; i++)
        *is_alike = (rt_kind_of(s->row.cells[i]) == RT_CELL_WORD) ==
                    (rt_kind_of(s->other.cells[i]) == RT_CELL_WORD);
    return RT_OK;
}

/* What a line must hold to be the first row, from the strictest test to the loosest. */
typedef enum row_test { ALL_NUMBERS, NUMBER_IN_COLUMN, ANY_NUMBER } row_test;

/* Tests the line that s->row holds. One that may be a title must also be like the next row. */
static rt_status test_row(search *s, rt_line line, row_test test, bool *passes) {
    rt_cells read = past_skipped_columns(s, &s->row);
    size_t numbers = tally_of(&read).numbers;
    size_t column = s->layout->column;
    bool has_column = column == RT_EVERY_COLUMN ||
                      (column < read.count && rt_is_number(rt_kind_of(read.cells[column])));
    *passes =
        numbers > 0 && !is_numbered_heading(&s->row) &&
        (test == ANY_NUMBER || (has_column && (test == NUMBER_IN_COLUMN || numbers == read.count)));
    bool may_be_title =
        *passes && rt_kind_of(read.cells[0]) == RT_CELL_WORD &&
        (rt_reads_as_heading(&read, s->separator) || (s->separator == ' ' && read.count == 2));
    return may_be_title ? is_like_next(s, line, passes) : RT_OK;
}

/* Starts the table at the first line that passes the test, if there is one. With --skip-rows, the
 * first line with cells after the skipped ones needs no test. */
static rt_status find_row(search *s, row_test test) {
    const char *above = NULL;
    for (rt_line line = s->first; line.text; line = rt_line_after(line)) {
        bool passes = s->options->skip_rows != RT_DETECT && !is_skipped(s, line);
        RT_TRY(split_row(s, line.text, above));
        above = is_blank_line(line) ? above : line.text;
        if (s->row.count > 0 && s->options->skip_rows == RT_DETECT)
            RT_TRY(test_row(s, line, test, &passes));
        if (passes && s->row.count > 0) {
            start_at(s, line);
            break;
        }
    }
    return RT_OK;
}

/* Looks for a header that holds --column's name, and starts the table at the first row under it
 * that it fits. The search starts below *header if that is set. *header ends as the header's line,
 * or with no text if there is none. With `surely`, a row that also reads as a heading does not
 * count. */
static rt_status find_named_row(search *s, bool surely, rt_line *header) {
    const char *name = s->options->column;
    for (rt_line line = header->text ? rt_line_after(*header) : s->first; line.text;
         line = rt_line_after(line)) {
        RT_TRY(split_row(s, line.text, header->text));
        cell_tally c = tally_of(&s->row);
        if (header->text && c.numbers > 0 && !is_skipped(s, line) &&
            !(surely && rt_reads_as_heading(&s->row, s->separator))) {
            RT_TRY(rt_read_names(header->text, s->separator, s->row.count, &s->layout->names));
            RT_TRY(rt_find_name(&s->layout->names, name, &s->layout->column));
            if (s->layout->column != SIZE_MAX) {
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

/* Takes the columns' names from Grace's legends, or else from a line that fits the rows. If several
 * such lines stand together, the first is the header, since units stand under the names. Of several
 * such groups, the one nearest to the rows counts. */
static rt_status find_names(search *s) {
    rt_text_layout *layout = s->layout;
    const char *header = NULL;
    RT_TRY(rt_read_legends(s->first, layout->first_row.number, layout->width, &layout->names));
    if (layout->names.count > 0)
        return RT_OK;
    bool fitted = false;
    for (rt_line line = s->first; line.number < layout->first_row.number;
         line = rt_line_after(line)) {
        RT_TRY(rt_read_names(line.text, layout->separator, layout->width, &layout->names));
        header = layout->names.count > 0 && !fitted ? line.text : header;
        fitted = layout->names.count > 0;
    }
    return header ? rt_read_names(header, layout->separator, layout->width, &layout->names) : RT_OK;
}

/* Whether the line is a heading beyond doubt: either as s->row holds it, or split at the separator
 * that rt_separator_of sees in it. Excel's "sep=;" is one too. */
static rt_status is_sure_heading(search *s, const char *line, bool *is_sure) {
    RT_TRY(rt_split_line(line, rt_separator_of(line), &s->other));
    rt_cells read = past_skipped_columns(s, &s->row);
    rt_cells words = past_skipped_columns(s, &s->other);
    *is_sure = rt_after_prefix(line, "sep=") || is_numbered_heading(&s->row) ||
               rt_reads_as_heading(&read, s->separator) ||
               (s->layout->column == RT_EVERY_COLUMN &&
                rt_reads_as_heading(&words, rt_separator_of(line)));
    return RT_OK;
}

/* Whether s->row may be a damaged row. A line of units or of empty cells is not. Nor is a title
 * such as "3 Observations", unless it has as many cells as the rows. */
static bool looks_like_a_row(const search *s) {
    rt_cells read = past_skipped_columns(s, &s->row);
    cell_tally c = tally_of(&read);
    if (c.numbers + c.damaged == 0)
        return read.count == 0;
    return c.words + c.numbered_names == 0 || s->row.count == s->layout->width;
}

/* Moves the first row up to one that is damaged or has labels, unless a sure heading stands between
 * them. */
static rt_status extend_over_imperfect_rows(search *s) {
    rt_text_layout found = *s->layout;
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
            RT_TRY(test_row(s, line, NUMBER_IN_COLUMN, &has_column));
        if (!has_column)
            RT_TRY(is_sure_heading(s, line.text, &is_heading));
        if (is_heading)
            *s->layout = found;
        else if (s->layout->first_row.text == found.first_row.text &&
                 (has_column || looks_like_a_row(s)))
            start_at(s, line);
    }
    return RT_OK;
}

static rt_phrase doubt_about_headings(rt_line first, size_t lines) {
    rt_phrase doubt = rt_phrase_of("took line %zu, '%.40s', ", first.number, first.text);
    if (lines > 1)
        rt_phrase_append(&doubt, "and %zu more for headings, though they", lines - 1);
    else
        rt_phrase_append(&doubt, "for a heading, though it");
    rt_phrase_append(&doubt, " might be data (see --skip-rows)");
    return doubt;
}

/* Goes over the lines above the first row. It counts the headings, remembers the last, and warns of
 * those that might be data. */
static rt_status count_headings(search *s, rt_phrase *warning) {
    rt_text_layout *layout = s->layout;
    rt_line doubtful = {0};
    size_t doubts = 0;
    for (rt_line line = s->first; line.number < layout->first_row.number;
         line = rt_line_after(line)) {
        const char *content = line.text + strspn(line.text, " \t#%!");
        RT_TRY(split_row(s, line.text, NULL));
        layout->is_petsc_vector |= rt_after_prefix(content, "Vec Object:") != NULL;
        if (*line.text == '#' && strstr(line.text, " Number-of-")) /* as LAMMPS writes vectors */
            rt_phrase_list(warning, rt_phrase_of("line %zu says that each block starts with a line "
                                                 "of counts, and those are read as rows",
                                                 line.number)
                                        .text);
        layout->heading =
            s->row.count == 0 && *content && *content != '@' ? content : layout->heading;
        if (s->row.count == 0 || is_skipped(s, line) || layout->is_petsc_vector)
            continue;
        layout->heading = line.text;
        layout->heading_width = s->row.count;
        layout->headings++;
        cell_tally c = tally_of(&s->row);
        /* Fortran prints stars for a number that does not fit its field. */
        bool has_overflowed = s->row.count == layout->width && strstr(line.text, "***");
        if ((c.numbers > 0 || c.words == 0 || has_overflowed) &&
            !rt_after_prefix(line.text, "sep=") && doubts++ == 0)
            doubtful = line;
    }
    if (doubts > 0)
        rt_phrase_list(warning, doubt_about_headings(doubtful, doubts).text);
    return RT_OK;
}

/* A title above the header, or a remark under it, may fit the rows too. This warns if such a line
 * has --column's name in another column. */
static rt_status warn_of_rival_header(search *s, rt_line header, rt_phrase *warning) {
    const rt_text_layout *layout = s->layout;
    for (rt_line line = s->first; line.number < layout->first_row.number;
         line = rt_line_after(line)) {
        size_t column;
        RT_TRY(rt_read_names(line.text, layout->separator, layout->width, &s->other));
        if (*line.text == '@' || rt_find_name(&s->other, s->options->column, &column) != RT_OK ||
            column == SIZE_MAX || column == layout->column)
            continue;
        rt_phrase_list(warning, rt_phrase_of("took line %zu for the header; if line %zu is, pass "
                                             "--column %zu",
                                             header.number, line.number, column + 1)
                                    .text);
        break;
    }
    return RT_OK;
}

static rt_status find_first_row(search *s) {
    rt_text_layout *layout = s->layout;
    for (row_test test = ALL_NUMBERS; test <= ANY_NUMBER && !layout->first_row.text; test++)
        RT_TRY(find_row(s, test));
    if (s->options->skip_rows == RT_DETECT)
        RT_TRY(extend_over_imperfect_rows(s));
    RT_REQUIRE(layout->first_row.text, "holds no row of numbers");
    return find_names(s);
}

rt_status rt_find_text_layout(rt_line first, const rt_table_options *options,
                              rt_text_layout *layout, rt_table *table) {
    __attribute__((cleanup(search_clear)))
    search s = {.options = options, .first = first, .layout = layout};
    rt_line header = {0};
    layout->column = RT_EVERY_COLUMN;
    bool is_named = options->column && !rt_column_is_numbered(options, &layout->column) &&
                    !rt_reads_all_columns(options);
    if (is_named)
        RT_TRY(find_header(&s, &header));
    if (header.text)
        RT_TRY(warn_of_rival_header(&s, header, &table->warning));
    else
        RT_TRY(find_first_row(&s));
    table->choices = rt_list_columns(&layout->names, layout->width);
    if (is_named && !header.text)
        RT_TRY(rt_find_name(&layout->names, options->column, &layout->column));
    RT_REQUIRE(!is_named || layout->column != SIZE_MAX,
               "has no column named '%.80s'; its columns are %s", options->column,
               table->choices.text);
    RT_REQUIRE(layout->column == RT_EVERY_COLUMN ||
                   layout->column < RT_MAX(layout->width, layout->names.count),
               "has no column %zu; its columns are %s", layout->column + 1, table->choices.text);
    return count_headings(&s, &table->warning);
}
