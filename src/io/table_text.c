/* Finds the numbers in a text table: past its titles, and beside its index column. It reports what
 * it leaves out, and refuses what it would have to guess. */
#include "io/cells.h"
#include "io/table.h"

typedef struct reader {
    const rt_table_options *options;
    rt_table *table;
    size_t capacity;
    rt_cells row;
    size_t line_number, first_line_number;
    char separator;
    const char *heading; /* the last line that was skipped */
    size_t headings, heading_width;
    size_t gaps, gaps_passed; /* lines without cells since the first row, and before the latest */
    size_t skip_columns;
    /* Where each kind of cell was first seen; line 0 if never. */
    struct sighting {
        size_t line, column;
        rt_cell cell;
    } seen[RT_CELL_COMMA_OR_THOUSANDS + 1];
    bool first_row_integers;
    bool may_group_thousands; /* every row so far looks like 1,234.5 */
} reader;

static void reader_clear(reader *r) {
    rt_cells_clear(&r->row);
}

static bool is_number(rt_cell_kind kind) {
    return kind >= RT_CELL_INTEGER;
}

static rt_status fail_at(struct sighting at, const char *problem) {
    return RT_FAIL(RT_BAD_INPUT, "line %zu, column %zu: '%.*s' %s", at.line, at.column,
                   (int)RT_MIN(at.cell.length, 40), at.cell.text, problem);
}

static char separator_for(const reader *r, const char *line) {
    char separator = rt_separator_of(line);
    if (separator == ',' && r->options->decimal == RT_DECIMAL_COMMA)
        return ' ';
    return separator;
}

/* A title or a header has words and, unless it starts with one, no numbers. A line that only looks
 * like damaged data is taken as data, so that it is refused rather than dropped. */
static bool is_heading(const reader *r) {
    size_t words = 0;
    size_t numbers = 0;
    bool starts_with_word = false;
    for (size_t c = r->skip_columns; c < r->row.count; c++) {
        double value;
        rt_cell_kind kind = rt_read_cell(r->row.cells[c], &value);
        words += kind == RT_CELL_WORD;
        numbers += is_number(kind);
        starts_with_word |= c == r->skip_columns && kind == RT_CELL_WORD;
    }
    if (r->separator == ' ' && words >= 2 && words >= numbers)
        return true;
    return words > 0 &&
           (numbers == 0 || (starts_with_word && words >= numbers && r->row.count != 2));
}

/* What pandas writes above an index column: ",0,1,2". */
static bool is_numbered_heading(const reader *r) {
    for (size_t c = 1; c < r->row.count; c++) {
        double value;
        if (rt_read_cell(r->row.cells[c], &value) != RT_CELL_INTEGER || value != (double)(c - 1))
            return false;
    }
    return r->row.count > 1 && r->row.cells[0].length == 0;
}

static rt_status read_value(reader *r, size_t c, double *value) {
    rt_cell_kind kind = rt_read_cell(r->row.cells[c], value);
    struct sighting here = {r->line_number, c + 1, r->row.cells[c]};
    if (kind == RT_CELL_MISSING)
        return fail_at(here, "is a missing value; write nan if that is meant");
    if (kind == RT_CELL_TOO_LARGE)
        return fail_at(here, "is too large for f64");
    if (!is_number(kind))
        return fail_at(here, c == 0 && r->row.count > 1
                                 ? "is not a number; for a column of labels, pass --skip-columns 1"
                                 : "is not a number");
    if (!r->seen[kind].line)
        r->seen[kind] = here;
    r->first_row_integers &= r->table->rows > 0 || kind == RT_CELL_INTEGER;
    r->may_group_thousands &=
        c == 0 ? kind == RT_CELL_INTEGER
               : strspn(here.cell.text, "0123456789") == 3 && here.cell.text[-1] == ',';
    return RT_OK;
}

static rt_status read_row(reader *r) {
    rt_table *table = r->table;
    RT_REQUIRE(r->row.count > r->skip_columns, "line %zu: no column is left after the %zu skipped",
               r->line_number, r->skip_columns);
    size_t columns = r->row.count - r->skip_columns;
    size_t used = table->rows * table->columns;
    RT_REQUIRE(used + columns <= RT_MAX_TABLE_VALUES, "holds more than %zu numbers",
               RT_MAX_TABLE_VALUES);
    RT_TRY(RT_RESERVE(table->values, r->capacity, used + columns));
    for (size_t c = 0; c < columns; c++)
        RT_TRY(read_value(r, r->skip_columns + c, &table->values[used + c]));
    if (table->rows == 0) {
        table->columns = columns;
        r->first_line_number = r->line_number;
    }
    RT_REQUIRE(columns == table->columns,
               "line %zu, column %zu: this row has %zu value%s, but line %zu has %zu%s",
               r->line_number, r->skip_columns + RT_MIN(columns, table->columns) + 1, columns,
               rt_plural(columns), r->first_line_number, table->columns,
               r->separator == ',' && columns + table->columns == 3
                   ? "; if commas mark decimals, pass --decimal comma"
                   : "");
    table->rows++;
    r->gaps_passed = r->gaps;
    return RT_OK;
}

static rt_status read_line(reader *r, const char *line) {
    bool started = r->table->rows > 0;
    if (!started)
        r->separator = separator_for(r, line);
    RT_TRY(rt_split_line(line, r->separator, &r->row));
    bool detect = r->options->skip_rows == RT_DETECT;
    const char *comment = line + strspn(line, " \t#%!");
    if (r->row.count == 0 && !started && *comment) /* as numpy.savetxt writes its header */
        r->heading = comment;
    r->gaps += started && r->row.count == 0;
    if (r->row.count == 0 || (!detect && r->line_number <= r->options->skip_rows))
        return RT_OK;
    if (!started && detect &&
        (rt_after_prefix(line, "sep=") || is_heading(r) || is_numbered_heading(r))) {
        r->heading = line;
        r->heading_width = r->row.count;
        r->headings++;
        return RT_OK;
    }
    return read_row(r);
}

static rt_status require_one_decimal_mark(const reader *r) {
    const struct sighting *point = &r->seen[RT_CELL_POINT];
    const struct sighting *doubtful = &r->seen[RT_CELL_COMMA_OR_THOUSANDS];
    const struct sighting *comma = r->seen[RT_CELL_COMMA].line ? &r->seen[RT_CELL_COMMA] : doubtful;
    rt_decimal decimal = r->options->decimal;
    if (comma->line && (point->line || decimal == RT_DECIMAL_POINT))
        return fail_at(*comma, "has a comma where decimals are marked by points; save the file "
                               "with one decimal mark and no thousands separators");
    if (point->line && decimal == RT_DECIMAL_COMMA)
        return fail_at(*point, "has a point, but --decimal comma was given");
    if (comma == doubtful && comma->line && r->separator != ';' && decimal == RT_DECIMAL_DETECT)
        return fail_at(*comma,
                       "is ambiguous: pass --decimal comma, or remove thousands separators");
    return RT_OK;
}

static bool counts_up(const double *values, size_t count, size_t stride, double first) {
    for (size_t i = 0; i < count; i++)
        if (values[i * stride] != first + (double)i)
            return false;
    return true;
}

static bool has_non_integers(const reader *r) {
    return r->seen[RT_CELL_REAL].line || r->seen[RT_CELL_POINT].line || r->seen[RT_CELL_COMMA].line;
}

/* Numbers as column names cannot be told from data. */
static rt_status check_first_row(reader *r) {
    const rt_table *table = r->table;
    if (r->options->skip_rows != RT_DETECT || r->heading_width == table->columns ||
        !r->first_row_integers || !has_non_integers(r) || table->columns < 2)
        return RT_OK;
    RT_REQUIRE(!counts_up(table->values, table->columns, 1, 0),
               "line %zu, column 1: 0, 1, ... may be column names; pass --skip-rows %zu if so, or "
               "--skip-rows 0 if they are data",
               r->first_line_number, r->first_line_number);
    if (counts_up(table->values, table->columns, 1, 1))
        rt_phrase_list(&r->table->note, "read the first row, 1, 2, ..., as data (see --skip-rows)");
    return RT_OK;
}

static bool heading_names_an_index(reader *r) {
    static const char *const names[] = {"",    "index", "idx",  "id",
                                        "row", "trial", "step", "Unnamed: 0"};
    if (!r->heading || rt_split_line(r->heading, rt_separator_of(r->heading), &r->row) != RT_OK ||
        r->row.count != r->table->columns)
        return false;
    rt_cell first = r->row.cells[0];
    for (size_t i = 0; i < RT_LENGTH(names); i++)
        if (first.length == strlen(names[i]) &&
            strncasecmp(first.text, names[i], first.length) == 0)
            return true;
    return false;
}

/* The first column's step from row to row if it holds whole numbers; NaN if not, and 0 if uneven.
 */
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
        table->columns--;
        for (size_t row = 0; row < table->rows; row++)
            memmove(table->values + row * table->columns,
                    table->values + row * (table->columns + 1) + 1,
                    table->columns * sizeof(double));
        rt_phrase_list(&table->note,
                       "left out the first column as an index (--skip-columns 0 keeps it)");
    } else if (counting) {
        rt_phrase_list(&table->note, "read the first column as data, though it counts the rows "
                                     "(--skip-columns 1 leaves it out)");
    }
}

rt_status rt_table_from_text(char *text, const rt_table_options *options, rt_table *table) {
    __attribute__((cleanup(reader_clear)))
    reader r = {.options = options,
                .table = table,
                .skip_columns = options->skip_columns == RT_DETECT ? 0 : options->skip_columns,
                .first_row_integers = true,
                .may_group_thousands = true};
    for (const char *line; r.line_number++, (line = strsep(&text, "\n"));)
        RT_TRY(read_line(&r, line));
    RT_REQUIRE(table->rows > 0, "holds no row of numbers");
    RT_TRY(require_one_decimal_mark(&r));
    RT_REQUIRE(!r.may_group_thousands || table->columns != 2 || options->expected_columns == 2 ||
                   !options->may_be_vector || options->decimal != RT_DECIMAL_DETECT,
               "line %zu, column 1: its comma may separate thousands; remove those, or pass "
               "--decimal point if it separates cells",
               r.first_line_number);
    RT_TRY(check_first_row(&r));
    if (r.gaps_passed > 0)
        rt_phrase_list(&table->note,
                       rt_phrase_of("skipped %zu empty or comment line%s between rows",
                                    r.gaps_passed, rt_plural(r.gaps_passed))
                           .text);
    if (r.headings > 0)
        rt_phrase_list(
            &table->note,
            rt_phrase_of("skipped %zu heading line%s", r.headings, rt_plural(r.headings)).text);
    check_first_column(&r);
    return RT_OK;
}
