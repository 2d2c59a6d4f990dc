#include "table/suspect_rows.h"

#include "table/evidence.h"

#include <ctype.h>
#include <math.h>

/* The numbers in a row that might be a header. */
typedef struct number_run {
    size_t count;
    double first;
    bool are_integers, count_up;
} number_run;

static number_run numbers_in(const rt_cells *row) {
    number_run run = {.are_integers = true, .count_up = true};
    for (size_t c = 0; c < row->count; c++) {
        double value;
        rt_cell_kind kind = rt_read_cell(row->cells[c], &value);
        if (!rt_is_number(kind))
            continue;
        run.first = run.count == 0 ? value : run.first;
        run.are_integers &= kind == RT_CELL_INTEGER;
        run.count_up &= kind == RT_CELL_INTEGER && value == run.first + (double)run.count;
        run.count++;
    }
    return run;
}

/* Columns are often named 0, 1, 2 or 1, 2, 3, or after years. Among whole numbers, only a run of
 * years stands out. */
static bool may_name_columns(number_run run, rt_rows_read read) {
    bool are_years = run.first >= 1900 && run.first <= 2100;
    if (!run.count_up || (run.count < 2 && !are_years))
        return false;
    return read.has_non_integers ? are_years || run.first == 0 || run.first == 1
                                 : are_years && run.count > 1;
}

/* Some programs write the number of rows, or of values, above them. */
static bool may_be_count(number_run run, rt_rows_read read, size_t rows) {
    return run.are_integers && read.has_non_integers && run.first > 1 &&
           (run.first == (double)(rows - 1) || run.first == (double)(read.values - 1));
}

/* Whether the first row starts with a name, and the next with a number or a date. */
static rt_status starts_with_name(const rt_text_layout *layout, const rt_cells *first, bool *does) {
    RT_SCOPED_CELLS next = {0};
    for (rt_line line = layout->first_row; next.count == 0 && (line = rt_line_after(line)).text;)
        RT_TRY(rt_split_line(line.text, layout->separator, &next));
    *does = next.count > 0 && rt_is_name(first->cells[0]) &&
            rt_kind_of(next.cells[0]) > RT_CELL_MISSING;
    return RT_OK;
}

rt_status rt_check_first_row(const rt_text_layout *layout, const rt_table_options *options,
                             rt_rows_read read, rt_table *table) {
    RT_SCOPED_CELLS first = {0};
    bool has_name;
    bool has_header = layout->heading_width == layout->width || layout->header_is_named ||
                      (layout->separator == ' ' && layout->names.count > 0);
    if (options->skip_rows != RT_DETECT || table->rows < 2)
        return RT_OK;
    RT_TRY(rt_split_line(layout->first_row.text, layout->separator, &first));
    RT_TRY(starts_with_name(layout, &first, &has_name));
    number_run run = numbers_in(&first);
    bool may_be_header = has_name || (!has_header && may_name_columns(run, read));
    if (!may_be_header && (has_header || !may_be_count(run, read, table->rows)))
        return RT_OK;
    rt_phrase line = rt_quote_lines((rt_line_tally){layout->first_row, 1});
    rt_phrase doubt = rt_phrase_of(
        "may be %s; pass --skip-rows %zu if so, or --skip-rows %zu if not",
        may_be_header ? (has_header ? "units" : "column names") : "a count of what follows",
        layout->first_row.number, layout->first_row.number - 1);
    /* A curve may well start at (0, 1), so that is refused only where a whole table is wanted. */
    bool is_likely = has_name ? run.are_integers
                              : run.first == 0 && !options->column &&
                                    read.values == table->rows * table->columns;
    RT_REQUIRE(!may_be_header || has_header || !is_likely, "%s %s", line.text, doubt.text);
    RT_TABLE_WARN(table, "read %s as data, though it %s", line.text, doubt.text);
    return RT_OK;
}

bool rt_is_labelled_as_summary(const rt_cells *row) {
    static const char *const labels[] = {"total", "totals", "subtotal", "sum", "mean", "average"};
    const char *end = row->cells[0].text + row->cells[0].length;
    for (rt_cell word = {row->cells[0].text, 0}; word.text < end; word.text += word.length + 1) {
        word.length = 0;
        while (word.text + word.length < end && isalpha((unsigned char)word.text[word.length]))
            word.length++;
        for (size_t i = 0; word.length > 0 && i < RT_LENGTH(labels); i++)
            if (rt_cell_is(word, labels[i]))
                return true;
    }
    return false;
}

/* A spreadsheet adds its numbers before it rounds them for the file, hence the tolerance. */
static bool is_total(const rt_table *table, size_t column, size_t fewest_terms) {
    double last = table->values[(table->rows - 1) * table->columns + column];
    double tolerance = 1e-3 * fabs(last);
    double sum = 0;
    size_t terms = 0; /* those above the tolerance; in a long table, none may be */
    for (size_t row = 0; row + 1 < table->rows; row++) {
        double value = table->values[row * table->columns + column];
        sum += value;
        terms += fabs(value) > tolerance;
    }
    return (terms == 0 || terms >= fewest_terms) && fabs(last - sum) < tolerance;
}

bool rt_ends_in_totals(const rt_table *table, rt_rows_read read, bool is_labelled) {
    /* A few whole numbers, such as 1, 2 and 3, add up by chance too often. */
    size_t fewest_terms = is_labelled || read.has_non_integers ? 2 : 3;
    if (table->rows < 3 || read.values != table->rows * table->columns)
        return false;
    size_t totals = 0;
    for (size_t column = 0; column < table->columns; column++)
        totals += is_total(table, column, fewest_terms);
    return 2 * totals > table->columns;
}

/* Whether the cells have the table's shape, with numbers where it is read. */
static bool is_like_a_row(const rt_cells *cells, const rt_text_layout *layout) {
    if (layout->column != RT_EVERY_COLUMN && layout->separator != ' ')
        return cells->count > RT_MAX(layout->column, 1) &&
               rt_is_number(rt_kind_of(cells->cells[layout->column]));
    return cells->count == layout->width && rt_count_numbers(cells) > 0 &&
           rt_weigh_line(cells, &layout->sample).names == 0;
}

rt_status rt_warn_of_rows_in_comments(rt_line first, const rt_text_layout *layout,
                                      const rt_table_options *options, rt_table *table) {
    RT_SCOPED_CELLS cells = {0};
    rt_line_tally found = {0};
    for (rt_line line = first; line.text; line = rt_line_after(line)) {
        const char *mark = line.text + strspn(line.text, " \t");
        bool is_skipped = options->skip_rows != RT_DETECT && line.number <= options->skip_rows;
        if (!*mark || !strchr("#%!@/", *mark) || is_skipped)
            continue;
        RT_TRY(rt_split_line(line.text, layout->separator, &cells));
        if (cells.count > 0)
            continue;
        RT_TRY(rt_split_line(mark + strspn(mark, "#%!@/"), layout->separator, &cells));
        if (is_like_a_row(&cells, layout))
            rt_tally_line(&found, line);
    }
    if (found.count > 0)
        RT_TABLE_WARN(table, "skipped %s as %s; to read such a row, remove the mark at its start",
                      rt_quote_lines(found).text,
                      found.count == 1 ? "a comment, though it looks like data"
                                       : "comments, though they look like data");
    return RT_OK;
}
