/* First comes the search for a sample row, which surely holds numbers. If --column gives a name,
 * find_header looks for a line that holds the name and has a row under it that it fits. Otherwise,
 * or if there is no such line, find_row looks for numbers. Then sort_leading_lines compares each
 * line above the sample row with it, to tell headings from damaged rows. */
#include "table/headings.h"

#include "table/column_names.h"
#include "table/evidence.h"

typedef struct search {
    const rt_table_options *options;
    rt_line first;          /* of the file */
    rt_line header;         /* the one that holds --column's name; its text is NULL if none does */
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
    rt_cells_clear(&layout->sample);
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
        rt_count_numbers(&s->row) == s->row.count)
        return RT_OK;
    bool has_decimal_comma = false;
    for (size_t i = 0; i < s->row.count; i++)
        has_decimal_comma |= rt_has_comma(rt_kind_of(s->row.cells[i]));
    RT_TRY(rt_split_line(line, ',', &s->other));
    const char *last = strrchr(line, ',') + 1;
    bool has_cells = rt_count_numbers(&s->other) > 0 ||
                     rt_kind_of((rt_cell){last, strlen(last)}) == RT_CELL_MISSING ||
                     (of_header == ',' && rt_count_char(above, ',') == rt_count_char(line, ','));
    bool commas_separate =
        has_cells && (!has_decimal_comma || of_header == ',' || decimal == RT_DECIMAL_POINT);
    return commas_separate ? split(s, line, ',') : RT_OK;
}

static bool is_blank_line(rt_line line) {
    return !line.text[strspn(line.text, " \t")];
}

static bool is_skipped(const search *s, rt_line line) {
    return s->options->skip_rows != RT_DETECT && line.number <= s->options->skip_rows;
}

/* Makes this line, which s->row holds, the sample row. It is also the first row, until one is found
 * above it. */
static rt_status start_at(search *s, rt_line line) {
    s->layout->first_row = line;
    s->layout->sample_line = line.number;
    s->layout->separator = s->separator;
    s->layout->width = s->row.count;
    return rt_split_line(line.text, s->separator, &s->layout->sample);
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

/* What a line must hold to be the sample row, from the strictest test to the loosest. */
typedef enum row_test { ALL_NUMBERS, NUMBER_IN_COLUMN, ANY_NUMBER } row_test;

/* Tests the line that s->row holds. One that may be a title must also be like the next row. */
static rt_status test_row(search *s, rt_line line, row_test test, bool *passes) {
    rt_cells read = past_skipped_columns(s, &s->row);
    *passes = false;
    if (!read.cells)
        return RT_OK;
    size_t numbers = rt_count_numbers(&read);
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
        if (passes && s->row.count > 0)
            return start_at(s, line);
    }
    return RT_OK;
}

/* Looks for a header that holds --column's name, and starts the table at the first row under it
 * that it fits. The search starts below s->header if that is set. With `surely`, a row that also
 * reads as a heading does not count. */
static rt_status find_named_row(search *s, bool surely) {
    const char *name = s->options->column;
    for (rt_line line = s->header.text ? rt_line_after(s->header) : s->first; line.text;
         line = rt_line_after(line)) {
        bool is_row = false;
        RT_TRY(split_row(s, line.text, s->header.text));
        if (s->header.text && !is_skipped(s, line) &&
            !(surely && rt_reads_as_heading(&s->row, s->separator)))
            RT_TRY(test_row(s, line, ANY_NUMBER, &is_row));
        if (is_row) {
            RT_TRY(rt_read_names(s->header.text, s->separator, s->row.count, &s->layout->names));
            size_t c;
            RT_TRY(rt_find_name(&s->layout->names, name, &c));
            /* A row whose value is missing would not show that units above it are units. */
            if (c < s->row.count && rt_kind_of(s->row.cells[c]) != RT_CELL_MISSING) {
                s->layout->column = c;
                return start_at(s, line);
            }
        }
        if (strcasestr(line.text, name) && *line.text != '@' &&
            rt_count_numbers(&s->row) <= rt_count_words(&s->row))
            s->header = line;
    }
    s->header = (rt_line){0};
    return RT_OK;
}

/* A log may mention the name long before its table. So a sure row picks the header, and then the
 * table starts at the first row under that, which may have labels. */
static rt_status find_header(search *s) {
    RT_TRY(find_named_row(s, true));
    return find_named_row(s, false);
}

/* Takes the columns' names from Grace's legends, or else from a line that fits the rows. If several
 * such lines stand together, the first is the header, since units stand under the names. Of several
 * such groups, the one nearest to the rows counts, unless it is a comment with digits under a plain
 * header. */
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
        bool is_remark = header && !strchr("#%!@", *header) && strchr("#%!@", *line.text);
        if (layout->names.count > 0 && !fitted && !(is_remark && strpbrk(line.text, "0123456789")))
            header = line.text;
        fitted = layout->names.count > 0;
    }
    return header ? rt_read_names(header, layout->separator, layout->width, &layout->names) : RT_OK;
}

typedef enum verdict { ROW, DOUBTFUL_HEADING, HEADING } verdict;

/* Whether a line has a header above it. A comment, or a line that a blank one sets off, may be a
 * header or a title. */
typedef enum position { UNDER_NO_HEADER, MAYBE_UNDER_HEADER, UNDER_HEADER } position;

/* Whether the line is drawn with dashes or the like, to set a header off. */
static bool is_ruler(const char *line) {
    return !line[strspn(line, "-=_~+:|,; \t")] && strspn(line + strcspn(line, "-=_~"), "-=_~") >= 3;
}

/* Whether the line is like "-,-" or ",-", which gives the units of numbers that have none. */
static bool is_dashes(const rt_cells *line) {
    for (size_t c = 0; c < line->count; c++)
        if (line->cells[c].length > 0 && !rt_cell_is(line->cells[c], "-"))
            return false;
    return line->count > 1;
}

/* Whether s->row has the table's shape. Empty cells at its end count, as they may be values that
 * are missing. */
static bool fits_table(const search *s, const char *line) {
    size_t cells = s->separator == ' ' ? 0 : 1 + rt_count_char(line, s->separator);
    return s->row.count <= s->layout->width && RT_MAX(cells, s->row.count) >= s->layout->width;
}

/* Judges a line with no header above it. One of another shape than the table is a title, unless it
 * holds only values. One of the same shape needs a name over a number, and mostly words. */
static verdict judge_above_header(rt_evidence e, bool fits) {
    size_t words = e.names + e.labels + e.digit_names;
    if (!fits && words == 0 && e.values > 0)
        return ROW;
    if (words > 0 && e.malformed > 0 && e.malformed == e.values && e.names + e.malformed > 1)
        return DOUBTFUL_HEADING; /* the columns may be named by dates or ranges, such as 5-10 */
    if (fits && (e.names + e.digit_names == 0 || (e.values > 0 && words < RT_MAX(e.values, 2))))
        return ROW;
    return e.values == 0 && e.names + (fits ? 0 : e.labels) > 0 ? HEADING : DOUBTFUL_HEADING;
}

/* Judges a line under the header, where only units are to be expected. A word such as "failed" may
 * stand there for a value too. Units give themselves away by brackets or slashes, or by differing
 * from column to column in a line that has no label. */
static verdict judge_under_header(const search *s, const rt_cells *line, const rt_cells *sample) {
    rt_evidence e = rt_weigh_line(line, sample);
    if (e.names <= e.values || rt_is_number(rt_kind_of(line->cells[0])))
        return ROW;
    bool has_units = false;
    for (size_t c = 0; c < RT_MIN(line->count, sample->count); c++) {
        rt_cell cell = line->cells[c];
        has_units |= (strcspn(cell.text, "[(/") < cell.length && !rt_is_name(sample->cells[c])) ||
                     (e.labels == 0 && !rt_same_cells(cell, line->cells[0]));
    }
    if (has_units)
        return e.values + e.digit_names == 0 ? HEADING : DOUBTFUL_HEADING;
    /* Unless --column has named the header, the line above may be a title, and this the header. */
    return s->header.text && e.labels > 0 && e.names == 1 ? ROW : DOUBTFUL_HEADING;
}

/* Judges the line that s->row holds. */
static rt_status judge(search *s, rt_line line, position at, verdict *result) {
    rt_cells cells = past_skipped_columns(s, &s->row);
    rt_cells sample = past_skipped_columns(s, &s->layout->sample);
    rt_evidence e = rt_weigh_line(&cells, &sample);
    bool has_column = false;
    if (s->layout->column != RT_EVERY_COLUMN)
        RT_TRY(test_row(s, line, NUMBER_IN_COLUMN, &has_column));
    if (line.number == s->header.number || is_ruler(line.text) ||
        rt_after_prefix(line.text, "sep="))
        *result = HEADING;
    else if (is_dashes(&s->row) || (at != UNDER_HEADER && is_numbered_heading(&s->row)))
        *result = DOUBTFUL_HEADING;
    else if (has_column)
        *result = ROW;
    else if (at == UNDER_HEADER && line.number > s->header.number)
        *result = judge_under_header(s, &cells, &sample);
    else
        *result = judge_above_header(e, fits_table(s, line.text));
    /* These could be the rows "Mon,failed" and "Mon #1 2.5". */
    bool may_be_row =
        at == MAYBE_UNDER_HEADER && e.names == 1 && e.labels > 0 && fits_table(s, line.text);
    if (*result == HEADING && line.number > s->header.number &&
        (may_be_row || (e.names == 0 && strchr(line.text, '#'))))
        *result = DOUBTFUL_HEADING;
    return RT_OK;
}

/* Gives the position of the line after this one, which s->row holds. */
static rt_status step_down(search *s, rt_line line, verdict v, position *at) {
    RT_TRY(rt_read_names(line.text, s->separator, s->layout->width, &s->other));
    bool may_be_header = v != ROW && s->other.count > 0 && !is_ruler(line.text);
    if ((s->header.text && line.number >= s->header.number) ||
        (may_be_header && s->row.count >= s->layout->width &&
         (s->separator != ' ' || s->row.count == s->layout->width)))
        *at = UNDER_HEADER;
    else if (s->row.count == 0 && (may_be_header || *at == UNDER_HEADER))
        *at = MAYBE_UNDER_HEADER;
    return RT_OK;
}

/* Moves the first row up to just below the last heading. Rows above that heading are skipped with
 * it, and get a warning if they hold more than a title does. */
static rt_status sort_leading_lines(search *s, rt_table *table) {
    rt_text_layout *layout = s->layout;
    rt_line sample = layout->first_row;
    rt_line_tally so_far = {0};
    rt_line_tally skipped = {0};
    position at = UNDER_NO_HEADER;
    s->separator = layout->separator;
    for (rt_line line = s->first; line.number < sample.number; line = rt_line_after(line)) {
        verdict v = HEADING;
        RT_TRY(rt_split_line(line.text, s->separator, &s->row));
        if (s->row.count > 0 && !is_skipped(s, line))
            RT_TRY(judge(s, line, at, &v));
        bool is_title = s->row.count == 1 && rt_is_name(s->row.cells[0]);
        if (v == DOUBTFUL_HEADING || (v == ROW && !is_title))
            rt_tally_line(&so_far, line);
        if (v == ROW && layout->first_row.number == sample.number)
            layout->first_row = line;
        if (v != ROW && (s->row.count > 0 || line.number == s->header.number)) {
            layout->first_row = sample;
            skipped = so_far;
        }
        RT_TRY(step_down(s, line, v, &at));
    }
    if (skipped.count > 0 && !layout->is_petsc_vector)
        RT_TABLE_WARN(table, "took %s for %s might be data (see --skip-rows)",
                      rt_quote_lines(skipped).text,
                      skipped.count == 1 ? "a heading, though it" : "headings, though they");
    return RT_OK;
}

/* Goes over the lines above the first row, to count the headings and remember the last. */
static rt_status count_headings(search *s, rt_table *table) {
    rt_text_layout *layout = s->layout;
    for (rt_line line = s->first; line.number < layout->first_row.number;
         line = rt_line_after(line)) {
        const char *content = line.text + strspn(line.text, " \t#%!");
        RT_TRY(split_row(s, line.text, NULL));
        if (*line.text == '#' && strstr(line.text, " Number-of-")) /* as LAMMPS writes vectors */
            RT_TABLE_WARN(table,
                          "line %zu says that each block starts with a line "
                          "of counts, and those are read as rows",
                          line.number);
        layout->heading =
            s->row.count == 0 && *content && *content != '@' ? content : layout->heading;
        if (s->row.count == 0 || is_skipped(s, line) || layout->is_petsc_vector)
            continue;
        layout->heading = line.text;
        layout->last_heading = line;
        layout->heading_width = s->row.count;
        layout->headings++;
    }
    return RT_OK;
}

/* A title above the header, or a remark under it, may fit the rows too. This warns if such a line
 * has --column's name in another column. */
static rt_status warn_of_rival_header(search *s, rt_table *table) {
    const rt_text_layout *layout = s->layout;
    for (rt_line line = s->first; line.number < layout->first_row.number;
         line = rt_line_after(line)) {
        size_t column;
        RT_TRY(rt_read_names(line.text, layout->separator, layout->width, &s->other));
        if (*line.text == '@' || rt_find_name(&s->other, s->options->column, &column) != RT_OK ||
            column == SIZE_MAX || column == layout->column)
            continue;
        RT_TABLE_WARN(table,
                      "took line %zu for the header; if line %zu is, pass "
                      "--column %zu",
                      s->header.number, line.number, column + 1);
        break;
    }
    return RT_OK;
}

/* Digits in a file that has no numbers point to one of two causes. */
static const char *explain_no_rows(const search *s) {
    const char *cause = "";
    for (rt_line line = s->first; line.text; line = rt_line_after(line)) {
        const char *digit = strpbrk(line.text, "0123456789");
        if (digit && !is_skipped(s, line))
            cause = strcspn(line.text, "#%!@") < (size_t)(digit - line.text)
                        ? " outside its comments; a label with #, %, ! or @ needs double quotes"
                        : "; if its numbers have thousands separators, units or other signs, "
                          "remove those";
    }
    return cause;
}

static rt_status find_first_row(search *s, rt_table *table) {
    rt_text_layout *layout = s->layout;
    for (row_test test = ALL_NUMBERS; test <= ANY_NUMBER && !layout->first_row.text; test++)
        RT_TRY(find_row(s, test));
    RT_REQUIRE(layout->first_row.text, "holds no row of numbers%s", explain_no_rows(s));
    for (rt_line line = s->first; line.number < layout->sample_line; line = rt_line_after(line))
        layout->is_petsc_vector |=
            rt_after_prefix(line.text + strspn(line.text, " %"), "Vec Object:") != NULL;
    return sort_leading_lines(s, table);
}

/* Whether the sample row, such as 1,5, could be one number. A header with a comma rules that out.
 */
static bool may_have_decimal_comma(const rt_text_layout *layout, const rt_table_options *options) {
    const rt_cell *cells = layout->sample.cells;
    if (layout->separator != ',' || layout->width != 2 ||
        (layout->names.count > 0 && layout->heading && strchr(layout->heading, ',')))
        return false;
    rt_cell both = {cells[0].text, (size_t)(cells[1].text - cells[0].text) + cells[1].length};
    return options->decimal == RT_DECIMAL_DETECT && rt_has_comma(rt_kind_of(both));
}

rt_status rt_find_text_layout(rt_line first, const rt_table_options *options,
                              rt_text_layout *layout, rt_table *table) {
    __attribute__((cleanup(search_clear)))
    search s = {.options = options, .first = first, .layout = layout};
    layout->column = RT_EVERY_COLUMN;
    bool is_named = options->column && !rt_column_is_numbered(options, &layout->column) &&
                    !rt_reads_all_columns(options);
    if (is_named)
        RT_TRY(find_header(&s));
    layout->header_is_named = s.header.text != NULL;
    RT_TRY(find_first_row(&s, table));
    RT_TRY(s.header.text ? warn_of_rival_header(&s, table) : find_names(&s));
    RT_TRY(count_headings(&s, table));
    table->choices = rt_list_columns(&layout->names, layout->width);
    table->may_have_decimal_commas = may_have_decimal_comma(layout, options);
    if (is_named && !s.header.text)
        RT_TRY(rt_find_name(&layout->names, options->column, &layout->column));
    RT_REQUIRE(!is_named || layout->column != SIZE_MAX,
               "has no column named '%.80s'; its columns are %s%s%s", options->column,
               table->choices.text,
               layout->names.count > 0 ? "" : ", and no line has a name for each, so give a number",
               rt_advise_on_commas(table));
    RT_REQUIRE(layout->column == RT_EVERY_COLUMN ||
                   layout->column < RT_MAX(layout->width, layout->names.count),
               "has no column %zu; its columns are %s", layout->column + 1, table->choices.text);
    return RT_OK;
}
