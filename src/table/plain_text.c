/* Plain text tables: CSV, columns between blanks, and the tables in programs' logs. The reader
 * reports what it leaves out, and refuses what it would have to guess. It works in four steps:
 *
 * 1. headings.c finds the first row, the separator and the columns' names.
 * 2. Each line from there on is read: whole by read_row, or for --column by read_column, which also
 *    steps over the text that interrupts a table in a log.
 * 3. The whole file must agree on one decimal mark.
 * 4. Unless one column was picked, shape_whole_table decides whether the lines are one vector that
 *    wraps, and whether the first column is an index. suspect_rows.c looks for rows that may be no
 *    data. */
#include "table/column_names.h"
#include "table/evidence.h"
#include "table/file_formats.h"
#include "table/suspect_rows.h"

typedef struct reader {
    const rt_table_options *options;
    rt_table *table;
    size_t count, capacity; /* of the table's values */
    rt_text_layout layout;
    rt_line line; /* the line in hand */
    rt_cells row; /* its cells */
    size_t skip_columns;
    size_t gaps;        /* lines without cells since the first row */
    size_t gaps_passed; /* those of them that a row has followed */

    /* Evidence for the checks at the end. A placed cell whose line is 0 was not seen. */
    rt_placed_cell seen[RT_CELL_KINDS]; /* the first number of each kind */
    rt_placed_cell short_row; /* a row with too few cells, and the first column that it lacks */
    bool may_group_thousands; /* every row so far looks like 1,234.5 */
    rt_line_tally summaries;  /* the rows that are labelled Total or the like */
    rt_line last_row;
    rt_line_tally misfits; /* rows of another length than the sample row, which were read anyway */

    /* Only read_column sets these. */
    rt_line_tally text_lines; /* those that were skipped as text */
    const char *text_above;   /* the latest of them, until a row follows it */
} reader;

static void reader_clear(reader *r) {
    rt_cells_clear(&r->row);
    rt_text_layout_clear(&r->layout);
}

/* Whether the line in hand may be a heading that was taken for a row. */
static bool may_be_heading(const reader *r) {
    return r->table->rows == 0 &&
           (r->line.number < r->layout.sample_line || r->options->skip_rows != RT_DETECT);
}

/* Whether this column holds words or dates, even in the row that surely has numbers. */
static bool holds_labels(const reader *r, size_t c) {
    rt_cell_kind kind =
        c < r->layout.width ? rt_kind_of(r->layout.sample.cells[c]) : RT_CELL_MISSING;
    return kind == RT_CELL_WORD || kind == RT_CELL_MALFORMED;
}

/* What to do about the cell in column `c`, which is no number. A flag that leaves out a column is
 * offered only if the whole column seems to be no data. */
static rt_phrase advise_on_cell(const reader *r, size_t c, rt_cell cell) {
    rt_phrase advice = {""};
    size_t labels = r->skip_columns;
    while (holds_labels(r, labels))
        labels++;
    bool reads_every_column = r->layout.column == RT_EVERY_COLUMN;
    if (reads_every_column && c < labels && labels < r->layout.width)
        rt_phrase_append(&advice, "; if its column holds labels, pass --skip-columns %zu", labels);
    else if (rt_count_char(r->line.text, '"') % 2 == 1)
        return rt_phrase_of("; a quote is left open, and a cell cannot go on in the next line");
    else if (c >= r->row.count && strchr(r->line.text, '#'))
        rt_phrase_append(&advice, "; # starts a comment, so a label with one needs double quotes");
    else if (rt_kind_of(cell) != RT_CELL_MISSING && rt_kind_of(cell) != RT_CELL_TOO_LARGE &&
             !rt_is_name(cell) && strcspn(cell.text, "0123456789") < cell.length)
        rt_phrase_append(&advice,
                         "; write numbers without thousands separators, units or other signs");
    else if (!reads_every_column || !holds_labels(r, c))
        rt_phrase_append(&advice, "; put a number there, or delete the line");
    if (may_be_heading(r))
        rt_phrase_append(&advice, "; if the line is a heading, pass --skip-rows %zu",
                         r->line.number);
    if (r->options->may_be_vector && r->layout.width > 1 &&
        (reads_every_column || holds_labels(r, c)))
        rt_phrase_append(&advice, "; --column picks one of %s", r->table->choices.text);
    return advice;
}

/* Appends the cell in column `c` to the table's values. */
static rt_status read_value(reader *r, size_t c) {
    rt_placed_cell here = {r->line.number, c + 1,
                           c < r->row.count ? r->row.cells[c] : (rt_cell){"", 0}};
    RT_REQUIRE(r->count < RT_MAX_TABLE_VALUES, "holds more than %zu numbers", RT_MAX_TABLE_VALUES);
    RT_TRY(RT_RESERVE(r->table->values, r->capacity, r->count + 1));
    rt_cell_kind kind = rt_read_cell(here.cell, &r->table->values[r->count++]);
    if (!rt_is_number(kind)) {
        rt_status status = rt_refuse_non_number(here, kind);
        return RT_FAIL(status, "%s%s", rt_last_error(), advise_on_cell(r, c, here.cell).text);
    }
    if (!r->seen[kind].line)
        r->seen[kind] = here;
    r->may_group_thousands &=
        c < r->row.count &&
        (c == 0 ? kind == RT_CELL_INTEGER
                : strspn(here.cell.text, "0123456789") == 3 && r->row.cells[c].text[-1] == ',');
    return RT_OK;
}

/* What to do about a row with the wrong number of values. */
static rt_phrase advise_on_ragged(const reader *r, size_t values, size_t expected) {
    const rt_text_layout *layout = &r->layout;
    bool has_header = layout->names.count > 0;
    bool one_against_two = values + expected == 3; /* as with the lines "1,5" and "2" */
    rt_phrase advice = {""};
    if (layout->separator == ',' && one_against_two && !has_header && !r->seen[RT_CELL_POINT].line)
        rt_phrase_append(&advice, "; if commas mark decimals, pass --decimal comma");
    else if (r->options->takes_any_shape && layout->column == RT_EVERY_COLUMN && !has_header)
        rt_phrase_append(&advice, "; if all the numbers are one vector, pass --column all");
    else if (values < expected || values <= layout->names.count)
        rt_phrase_append(&advice, "; fill in what is missing, or delete the shorter line");
    else
        rt_phrase_append(&advice, "; remove any thousands separators, and put double quotes around "
                                  "text that should be one cell");
    /* The odd one out may be the first row, if no other has agreed with it. */
    if (may_be_heading(r) || (r->table->rows == 1U + (r->short_row.line > 0) && !has_header))
        rt_phrase_append(&advice, "; if line %zu is a heading, pass --skip-rows %zu",
                         layout->first_row.number, layout->first_row.number);
    return advice;
}

static rt_status refuse_ragged(const reader *r, size_t line, size_t values, size_t expected) {
    const rt_text_layout *layout = &r->layout;
    return RT_FAIL(
        RT_BAD_INPUT, "line %zu, column %zu: this row has %zu value%s, but line %zu has %zu%s",
        line, r->skip_columns + RT_MIN(values, expected) + 1, values, rt_plural(values),
        layout->column == RT_EVERY_COLUMN ? layout->first_row.number : layout->sample_line,
        expected, advise_on_ragged(r, values, expected).text);
}

static rt_status refuse_short_row(const reader *r) {
    return refuse_ragged(r, r->short_row.line, r->short_row.column - 1, r->table->columns);
}

/* A short row is refused later, as it may be the end of a wrapped vector. */
static rt_status read_row(reader *r) {
    rt_table *table = r->table;
    RT_REQUIRE(r->row.count > r->skip_columns, "line %zu: no column is left after the %zu skipped",
               r->line.number, r->skip_columns);
    size_t columns = r->row.count - r->skip_columns;
    if (r->short_row.line)
        return refuse_short_row(r);
    for (size_t c = r->skip_columns; c < r->row.count; c++)
        RT_TRY(read_value(r, c));
    if (table->rows == 0)
        table->columns = columns;
    if (columns > table->columns && !rt_reads_all_columns(r->options))
        return refuse_ragged(r, r->line.number, columns, table->columns);
    if (columns < table->columns && !rt_reads_all_columns(r->options))
        r->short_row = (rt_placed_cell){.line = r->line.number, .column = columns + 1};
    table->rows++;
    return RT_OK;
}

/* The number of cells in the row, not counting a remark in words that comes after the picked
 * column. Where blanks separate cells, a missing cell shifts those after it into the wrong columns,
 * and a change in this number is the only sign of that. */
static size_t aligned_width(const reader *r, const rt_cells *row) {
    size_t width = RT_MIN(r->layout.column + 1, row->count);
    while (width < row->count && rt_kind_of(row->cells[width]) != RT_CELL_WORD)
        width++;
    return width;
}

static bool is_aligned(const reader *r) {
    return aligned_width(r, &r->row) == aligned_width(r, &r->layout.sample);
}

static bool rows_have_labels(const reader *r) {
    return !rt_is_number(rt_kind_of(r->layout.sample.cells[0]));
}

/* Whether the line is text to step over, and no row. In a log, warnings interrupt the table, and
 * reports follow it. Directly after such text, a line is a row only if it fits the table
 * exactly. */
static bool is_text(const reader *r) {
    if (r->layout.separator != ' ' || rows_have_labels(r) || r->layout.width == 1)
        return false;
    if (rt_kind_of(r->row.cells[0]) == RT_CELL_WORD)
        return r->row.count != r->layout.width || rt_reads_as_heading(&r->row, ' ');
    return r->text_above && (r->row.count != r->layout.width || !is_aligned(r) ||
                             !rt_is_number(rt_kind_of(r->row.cells[r->layout.column])));
}

/* Whether a comment is a header. Any comment may have as many words as the rows have cells, so it
 * must also repeat one of the columns' names, and hold no numbers. */
static bool is_like_header(const rt_cells *words, const rt_cells *names) {
    bool repeats = false;
    for (size_t i = 0; i < words->count; i++) {
        if (rt_is_number(rt_kind_of(words->cells[i])))
            return false;
        for (size_t j = 0; j < names->count && !repeats; j++)
            repeats = words->cells[i].length > 0 && rt_same_cells(words->cells[i], names->cells[j]);
    }
    return repeats;
}

/* Where the table goes on under another header, the column must keep its name. */
static rt_status check_new_header(reader *r, const char *line, bool is_comment) {
    RT_SCOPED_CELLS names = {0};
    const rt_cells *before = &r->layout.names;
    RT_TRY(rt_read_names(line, r->layout.separator, r->layout.width, &names));
    size_t column = r->layout.column;
    if (column >= RT_MIN(names.count, before->count) || strchr(line, ':') ||
        (is_comment && !is_like_header(&names, before)))
        return RT_OK;
    RT_REQUIRE(rt_same_cells(names.cells[column], before->cells[column]),
               "line %zu: another table starts, with other columns; cut the file there",
               r->line.number);
    return RT_OK;
}

static rt_status read_column(reader *r) {
    rt_table *table = r->table;
    if (r->line.number > r->layout.sample_line && is_text(r)) {
        rt_tally_line(&r->text_lines, r->line);
        r->text_above = r->line.text;
        return RT_OK;
    }
    if (r->text_above)
        RT_TRY(check_new_header(r, r->text_above, false));
    r->text_above = NULL;
    bool may_have_moved = r->layout.separator == ' '
                              ? r->row.count != r->layout.width && !is_aligned(r)
                              : r->layout.names.count > 0 && r->row.count > r->layout.names.count;
    if (may_have_moved)
        return refuse_ragged(r, r->line.number, r->row.count, r->layout.width);
    if (r->row.count < r->layout.width && !rt_line_after(r->line).text)
        RT_TABLE_WARN(table, "line %zu is short and has no line break, so it may be cut off",
                      r->line.number);
    RT_TRY(read_value(r, r->layout.column));
    table->columns = 1;
    table->rows++;
    return RT_OK;
}

/* Tells PETSc's markup from rows: it names each rank above its part of a vector, and its MATLAB
 * form ends in a bracket. */
static rt_status check_petsc_line(const reader *r, bool *is_markup) {
    const char *line = r->line.text;
    RT_REQUIRE(!rt_after_prefix(line + (*line == '%'), "Vec Object:"),
               "line %zu: a second vector starts; cut the file there", r->line.number);
    *is_markup = rt_after_prefix(line, "Process [") || strcmp(line, "];") == 0;
    return RT_OK;
}

static rt_status read_rows(reader *r) {
    for (r->line = r->layout.first_row; r->line.text; r->line = rt_line_after(r->line)) {
        bool is_markup = false;
        if (r->layout.is_petsc_vector)
            RT_TRY(check_petsc_line(r, &is_markup));
        if (is_markup)
            continue;
        RT_TRY(rt_split_line(r->line.text, r->layout.separator, &r->row));
        r->gaps += r->row.count == 0 && !r->text_above;
        if (r->row.count == 0) {
            RT_TRY(check_new_header(r, r->line.text, true));
            continue;
        }
        RT_TRY(r->layout.column == RT_EVERY_COLUMN ? read_row(r) : read_column(r));
        if (r->text_above)
            continue;
        r->gaps_passed = r->gaps;
        r->last_row = r->line;
        if (r->row.count != r->layout.width &&
            (r->layout.column == RT_EVERY_COLUMN || !is_aligned(r)))
            rt_tally_line(&r->misfits, r->line);
        if (rt_is_labelled_as_summary(&r->row))
            rt_tally_line(&r->summaries, r->line);
    }
    return RT_OK;
}

static rt_status require_one_decimal_mark(const reader *r) {
    const rt_placed_cell *point = &r->seen[RT_CELL_POINT];
    const rt_placed_cell *doubtful = &r->seen[RT_CELL_COMMA_OR_THOUSANDS];
    const rt_placed_cell *comma = r->seen[RT_CELL_COMMA].line ? &r->seen[RT_CELL_COMMA] : doubtful;
    rt_decimal decimal = r->options->decimal;
    if (comma->line && (point->line || decimal == RT_DECIMAL_POINT))
        return rt_refuse_cell(*comma,
                              "has a comma where decimals are marked by points; save the file "
                              "with one decimal mark and no thousands separators");
    if (point->line && decimal == RT_DECIMAL_COMMA)
        return rt_refuse_cell(*point, "has a point, but --decimal comma was given");
    if (comma == doubtful && comma->line && r->layout.separator != ';' &&
        decimal == RT_DECIMAL_DETECT)
        return rt_refuse_cell(*comma,
                              "is ambiguous: pass --decimal comma, or remove thousands separators");
    if (comma->line && r->layout.separator == ' ' && r->layout.column != RT_EVERY_COLUMN &&
        rows_have_labels(r) && r->layout.names.count == 0 && decimal == RT_DECIMAL_DETECT)
        return rt_refuse_cell(
            *comma,
            "is ambiguous: pass --decimal comma, or --decimal point if commas separate cells");
    return RT_OK;
}

static bool has_non_integers(const reader *r) {
    return r->seen[RT_CELL_REAL].line || r->seen[RT_CELL_POINT].line || r->seen[RT_CELL_COMMA].line;
}

static bool heading_names_an_index(reader *r) {
    static const char *const names[] = {"",    "index", "idx",  "id",
                                        "row", "trial", "step", "Unnamed: 0"};
    const char *heading = r->layout.heading;
    if (!heading || rt_split_line(heading, rt_separator_of(heading), &r->row) != RT_OK ||
        r->row.count != r->table->columns)
        return false;
    for (size_t i = 0; i < RT_LENGTH(names); i++)
        if (rt_cell_is(r->row.cells[0], names[i]))
            return true;
    return false;
}

/* How much the first column grows from row to row. It is NaN unless the column holds only whole
 * numbers, and 0 if the steps are uneven. */
static double first_column_step(const rt_table *table) {
    double step = table->rows < 2 ? 0 : table->values[table->columns] - table->values[0];
    for (size_t row = 0; row < table->rows; row++) {
        double value = table->values[row * table->columns];
        if (value != trunc(value))
            return NAN;
        step = value == table->values[0] + (double)row * step ? step : 0;
    }
    return step;
}

static void drop_index_column(rt_table *table) {
    table->columns--;
    table->had_index = true;
    for (size_t row = 0; row < table->rows; row++)
        memmove(table->values + row * table->columns,
                table->values + row * (table->columns + 1) + 1, table->columns * sizeof(double));
}

/* A first column of whole numbers is left out as an index if its heading says so, or if it counts
 * the rows and the table has one column too many. If it only counts the rows, it gets a note. */
static void check_first_column(reader *r) {
    rt_table *table = r->table;
    double step = first_column_step(table);
    if (r->options->skip_columns != RT_DETECT || isnan(step) || table->columns < 2)
        return;
    bool counting = (step == 1 && (table->values[0] == 0 || table->values[0] == 1)) ||
                    (step > 0 && table->rows > 2);
    size_t expected = r->options->expected_columns;
    bool is_vector =
        r->options->may_be_vector && table->columns == 2 && expected != 2 && has_non_integers(r);
    if (heading_names_an_index(r) || (counting && (table->columns == expected + 1 || is_vector))) {
        drop_index_column(table);
        rt_phrase_list(&table->note,
                       "left out the first column as an index (--skip-columns 0 keeps it)");
    } else if (counting) {
        rt_phrase_list(&table->note, "read the first column as data, though it counts the rows "
                                     "(--skip-columns 1 leaves it out)");
    }
}

/* Whether the lines are one vector that wraps, as Fortran prints an array. The sign of that is the
 * expected number of values, or else a short last row. A table whose writer was cut off has a short
 * last row too, but mostly also names or commas, so those rule it out. */
static bool is_wrapped_vector(const reader *r) {
    const rt_table *table = r->table;
    size_t expected = r->options->expected_columns;
    return r->options->may_be_vector && r->layout.separator == ' ' && r->layout.names.count == 0 &&
           table->rows > 1 && table->columns > 1 &&
           (expected ? r->count == expected : r->short_row.line > 0);
}

/* Whether the picked cell of the sample row may be the start of a number such as 1,250.5. */
static bool may_be_cut_at_comma(const reader *r) {
    const rt_text_layout *layout = &r->layout;
    if (layout->headings == 0 || layout->column + 1 >= layout->width)
        return false;
    const rt_cell *cell = &layout->sample.cells[layout->column];
    return rt_kind_of(*cell) == RT_CELL_INTEGER && cell->length <= 4 &&
           strspn(cell->text + cell->length + 1, "0123456789") == 3;
}

/* Warns where the lengths of the rows hint that numbers were lost. */
static void check_row_lengths(const reader *r) {
    bool has_header = r->layout.names.count > 0;
    if (rt_reads_all_columns(r->options) && has_header && r->layout.separator != ' ' &&
        r->misfits.count > 0)
        RT_TABLE_WARN(
            r->table,
            "%s did not have the same number of values as line %zu, so some may be missing",
            rt_quote_lines(r->misfits).text, r->layout.sample_line);
    const char *first = r->layout.first_row.text;
    if (r->layout.column == RT_EVERY_COLUMN && r->layout.names.count > r->layout.width &&
        r->misfits.count == 0 && strchr(",;\t", first[strlen(first) - 1]))
        RT_TABLE_WARN(r->table, "left out column %zu, which has a name but no values",
                      r->layout.width + 1);
}

/* With --column, a number that its comma cut in two is not refused, so it needs a warning. */
static void check_commas(const reader *r) {
    if (!r->options->column || r->layout.separator != ',' ||
        r->options->decimal != RT_DECIMAL_DETECT)
        return;
    if (r->table->may_have_decimal_commas)
        RT_TABLE_WARN(r->table, "read its lines as two columns; if its commas mark decimals, pass "
                                "--decimal comma, and if not, --decimal point");
    else if (r->layout.names.count == 0 && r->layout.column != RT_EVERY_COLUMN &&
             (r->misfits.count > 0 || may_be_cut_at_comma(r)))
        RT_TABLE_WARN(r->table, "took every comma for the end of a cell; if its numbers have "
                                "thousands separators, remove those");
}

/* Looks for rows that were read, but may be no data. */
static rt_status check_rows(reader *r) {
    rt_table *table = r->table;
    rt_line_tally summaries = r->summaries;
    rt_rows_read read = {r->count, has_non_integers(r)};
    RT_TRY(rt_check_first_row(&r->layout, r->options, read, table));
    if (summaries.count == 0 && rt_ends_in_totals(table, read, rows_have_labels(r)))
        rt_tally_line(&summaries, r->last_row);
    if (summaries.count > 0)
        RT_TABLE_WARN(table, "read %s as data, though %s of other rows; if so, delete %s",
                      rt_quote_lines(summaries).text,
                      summaries.count == 1 ? "it looks like a total or a mean"
                                           : "they look like totals or means",
                      summaries.count == 1 ? "that line" : "those lines");
    return RT_OK;
}

static rt_status shape_whole_table(reader *r) {
    rt_table *table = r->table;
    if (is_wrapped_vector(r))
        RT_TABLE_WARN(table, "read its %zu lines as one vector that wraps after %zu numbers",
                      table->rows, table->columns);
    if (is_wrapped_vector(r) || rt_reads_all_columns(r->options)) {
        table->rows = 1;
        table->columns = r->count;
        return RT_OK;
    }
    if (r->short_row.line)
        return refuse_short_row(r);
    RT_REQUIRE(!r->may_group_thousands || table->columns != 2 ||
                   r->options->expected_columns == 2 || !r->options->may_be_vector ||
                   r->options->decimal != RT_DECIMAL_DETECT,
               "line %zu, column 1: its comma may separate thousands; remove those, or pass "
               "--decimal point if it separates cells",
               r->layout.first_row.number);
    check_first_column(r);
    return RT_OK;
}

static void note_what_was_skipped(const reader *r) {
    rt_table *table = r->table;
    size_t column = r->layout.column;
    if (column < r->layout.names.count)
        RT_TABLE_NOTE(table, "read column %zu, '%.*s'", column + 1,
                      rt_quoted_length(r->layout.names.cells[column]),
                      r->layout.names.cells[column].text);
    if (r->gaps_passed > 0)
        RT_TABLE_NOTE(table, "skipped %zu empty or comment line%s between rows", r->gaps_passed,
                      rt_plural(r->gaps_passed));
    if (r->layout.headings > 0)
        RT_TABLE_NOTE(table, "skipped %zu heading line%s '%s'", r->layout.headings,
                      r->layout.headings == 1 ? "," : "s, down to",
                      rt_line_excerpt(r->layout.last_heading.text).text);
    size_t lines = r->text_lines.count;
    if (lines > 0)
        RT_TABLE_WARN(table, "skipped %zu line%s that %s not fit the table, from line %zu on",
                      lines, rt_plural(lines), lines == 1 ? "does" : "do",
                      r->text_lines.first.number);
}

static bool is_any_text(const rt_bytes *bytes, const rt_table_options *options) {
    (void)bytes, (void)options;
    return true;
}

static rt_status read_plain_text(rt_bytes *bytes, const rt_table_options *options,
                                 rt_table *table) {
    __attribute__((cleanup(reader_clear)))
    reader r = {.options = options,
                .table = table,
                .skip_columns = options->skip_columns == RT_DETECT ? 0 : options->skip_columns,
                .may_group_thousands = true};
    rt_line first = rt_first_line(bytes->data);
    RT_TRY(rt_find_text_layout(first, options, &r.layout, table));
    RT_TRY(read_rows(&r));
    RT_REQUIRE(table->rows > 0, "holds no row of numbers");
    RT_TRY(require_one_decimal_mark(&r));
    table->may_have_decimal_commas &= !r.seen[RT_CELL_POINT].line;
    RT_TRY(check_rows(&r));
    check_row_lengths(&r);
    check_commas(&r);
    RT_TRY(rt_warn_of_rows_in_comments(first, &r.layout, options, table));
    note_what_was_skipped(&r);
    return r.layout.column == RT_EVERY_COLUMN ? shape_whole_table(&r) : RT_OK;
}

const rt_table_format rt_plain_text_format = {
    .recognises = is_any_text,
    .read = read_plain_text,
    .handles_column_flag = true,
};
