/* Matrix Market: a banner, a line with the dimensions, and then an array's values column by column,
 * or a sparse matrix's entries. A symmetric matrix stores one triangle.
 *
 *     %%MatrixMarket matrix coordinate real symmetric
 *     2 2 2         rows, columns, entries
 *     1 1 1.5       row, column, value
 *     2 1 3
 */
#include "table/cells.h"
#include "table/file_formats.h"

#include <inttypes.h>
#include <strings.h>

#define BANNER "MatrixMarket"

typedef struct reader {
    rt_line line;
    rt_cells row;
    bool is_sparse;
    bool is_pattern; /* its entries have places but no values, and are read as 1 */
    int mirror;      /* the factor of an entry's mirror image: 1, -1, or 0 for none */
    bool lists_only; /* the table holds the entries, without the zeros between them */
    uint64_t rows, columns, entries;
    size_t repeats;        /* entries at a place that already had one */
    unsigned char *is_set; /* for each place, unless `lists_only` */
    size_t capacity;       /* of the table's values, with `lists_only` */
    rt_table *table;
} reader;

static void reader_clear(reader *r) {
    rt_cells_clear(&r->row);
    free(r->is_set);
}

static bool is_matrix_market(const rt_bytes *bytes, const rt_table_options *options) {
    (void)options;
    const char *text = bytes->data;
    return strncasecmp(text + strspn(text, " \t\n%"), BANNER, strlen(BANNER)) == 0;
}

static rt_status read_banner(reader *r) {
    while (!r->line.text[strspn(r->line.text, " \t")])
        r->line = rt_line_after(r->line);
    RT_TRY(rt_split_line(r->line.text + strspn(r->line.text, " \t%"), ' ', &r->row));
    const rt_cell *word = r->row.cells;
    RT_REQUIRE(r->row.count == 5 && rt_cell_is(word[1], "matrix"),
               "line %zu: a Matrix Market banner reads '%%%%%s matrix FORMAT FIELD SYMMETRY'",
               r->line.number, BANNER);
    r->is_sparse = rt_cell_is(word[2], "coordinate");
    r->is_pattern = r->is_sparse && rt_cell_is(word[3], "pattern");
    if (rt_cell_is(word[4], "symmetric") || rt_cell_is(word[4], "hermitian"))
        r->mirror = 1;
    else if (rt_cell_is(word[4], "skew-symmetric"))
        r->mirror = -1;
    if (!r->is_sparse && !rt_cell_is(word[2], "array"))
        return rt_refuse_cell((rt_placed_cell){r->line.number, 3, word[2]},
                              "is neither array nor coordinate");
    if (!r->is_pattern && !rt_cell_is(word[3], "real") && !rt_cell_is(word[3], "double") &&
        !rt_cell_is(word[3], "integer"))
        return rt_refuse_cell((rt_placed_cell){r->line.number, 4, word[3]},
                              "is not read; save real numbers");
    if (!r->mirror && !rt_cell_is(word[4], "general"))
        return rt_refuse_cell((rt_placed_cell){r->line.number, 5, word[4]}, "is no known symmetry");
    return RT_OK;
}

/* Moves on to the next line that has cells. At the end of the file, r->row is empty. */
static rt_status next_row(reader *r) {
    for (r->row.count = 0;
         r->row.count == 0 && r->line.text && (r->line = rt_line_after(r->line)).text;)
        RT_TRY(rt_split_line(r->line.text, ' ', &r->row));
    return RT_OK;
}

static rt_placed_cell cell_at(const reader *r, size_t column) {
    return (rt_placed_cell){r->line.number, column + 1, r->row.cells[column]};
}

static rt_status read_whole_number(const reader *r, size_t column, uint64_t least, uint64_t most,
                                   uint64_t *number) {
    rt_placed_cell at = cell_at(r, column);
    const char *end = at.cell.text;
    if (rt_scan_count(&end, number) && end == at.cell.text + at.cell.length && *number >= least &&
        *number <= most)
        return RT_OK;
    return rt_refuse_cell(
        at, rt_phrase_of("is not a whole number from %" PRIu64 " to %" PRIu64, least, most).text);
}

/* A symmetric array stores its lower triangle, and a skew-symmetric one that without the
 * diagonal. */
static uint64_t entries_of_array(const reader *r) {
    if (!r->mirror)
        return r->rows * r->columns;
    uint64_t below_diagonal = r->rows * (r->rows - 1) / 2;
    return r->mirror > 0 ? below_diagonal + r->rows : below_diagonal;
}

static rt_status read_dimensions(reader *r, const rt_table_options *options) {
    RT_TRY(next_row(r));
    RT_REQUIRE(r->row.count == (r->is_sparse ? 3 : 2), "line %zu: it should give the numbers of %s",
               r->line.number, r->is_sparse ? "rows, columns and entries" : "rows and columns");
    RT_TRY(read_whole_number(r, 0, 0, INT64_MAX, &r->rows));
    RT_TRY(read_whole_number(r, 1, 0, INT64_MAX, &r->columns));
    RT_REQUIRE(!r->mirror || r->rows == r->columns, "line %zu: a symmetric matrix must be square",
               r->line.number);
    r->lists_only = r->is_sparse && rt_flattens_arrays(options) && r->rows > 1 && r->columns > 1;
    if (!r->lists_only)
        RT_TRY(rt_require_table_size(r->rows, r->columns));
    if (r->is_sparse)
        return read_whole_number(r, 2, 0, RT_MAX_TABLE_VALUES, &r->entries);
    r->entries = entries_of_array(r);
    return RT_OK;
}

/* Entries at one place add up, as in the assembly of a matrix. */
static rt_status store(reader *r, uint64_t row, uint64_t column, double value) {
    rt_table *table = r->table;
    if (r->lists_only) {
        RT_TRY(rt_require_table_size(1, table->columns + 1));
        RT_TRY(RT_RESERVE(table->values, r->capacity, table->columns + 1));
        table->values[table->columns++] = value;
        return RT_OK;
    }
    size_t place = row * r->columns + column;
    r->repeats += r->is_set[place];
    table->values[place] = r->is_set[place] ? table->values[place] + value : value;
    r->is_set[place] = true;
    return RT_OK;
}

/* A sparse entry is "ROW COLUMN VALUE", or "ROW COLUMN" in a pattern. An array's is "VALUE". */
static size_t cells_of_entry(const reader *r) {
    if (r->is_pattern)
        return 2;
    return r->is_sparse ? 3 : 1;
}

/* `row` and `column`, from 1, are where an array's entry goes. A sparse entry names its own. */
static rt_status read_entry(reader *r, uint64_t row, uint64_t column) {
    size_t cells = cells_of_entry(r);
    double value = 1;
    RT_REQUIRE(r->row.count == cells, "line %zu: an entry has %zu cell%s, and not %zu",
               r->line.number, cells, rt_plural(cells), r->row.count);
    if (r->is_sparse) {
        RT_TRY(read_whole_number(r, 0, 1, r->rows, &row));
        RT_TRY(read_whole_number(r, 1, 1, r->columns, &column));
    }
    if (!r->is_pattern)
        RT_TRY(rt_read_plain_number(cell_at(r, cells - 1), &value));
    RT_REQUIRE(r->mirror >= 0 || row != column || value == 0,
               "line %zu: a skew-symmetric matrix has zeros on its diagonal", r->line.number);
    RT_TRY(store(r, row - 1, column - 1, value));
    return r->mirror && row != column ? store(r, column - 1, row - 1, r->mirror * value) : RT_OK;
}

/* The row, from 1, at which an array's entries for this column start. */
static uint64_t first_stored_row(const reader *r, uint64_t column) {
    if (!r->mirror)
        return 1;
    return r->mirror > 0 ? column : column + 1;
}

static rt_status read_entries(reader *r) {
    uint64_t column = 1;
    uint64_t row = first_stored_row(r, column);
    for (uint64_t entry = 0; entry < r->entries; entry++) {
        RT_TRY(next_row(r));
        RT_REQUIRE(r->row.count > 0,
                   "is cut short: it promises %" PRIu64 " entries, and has %" PRIu64, r->entries,
                   entry);
        RT_TRY(read_entry(r, row, column));
        if (++row > r->rows) {
            column++;
            row = first_stored_row(r, column);
        }
    }
    RT_TRY(next_row(r));
    RT_REQUIRE(r->row.count == 0, "line %zu: it promises only %" PRIu64 " entries", r->line.number,
               r->entries);
    return RT_OK;
}

static rt_status read_matrix_market(rt_bytes *bytes, const rt_table_options *options,
                                    rt_table *table) {
    __attribute__((cleanup(reader_clear)))
    reader r = {.line = rt_first_line(bytes->data), .table = table};
    RT_TRY(read_banner(&r));
    RT_TRY(read_dimensions(&r, options));
    RT_REQUIRE(r.entries <= (size_t)(r.line.end - r.line.text),
               "is cut short: it promises %" PRIu64 " entries", r.entries);
    table->rows = r.lists_only ? 1 : r.rows;
    table->columns = r.lists_only ? 0 : r.columns;
    if (!r.lists_only) {
        RT_TRY(RT_NEW(table->values, r.rows * r.columns));
        RT_TRY(RT_NEW(r.is_set, r.rows * r.columns));
    }
    RT_TRY(read_entries(&r));
    if (r.lists_only)
        rt_phrase_list(
            &table->note,
            r.mirror
                ? "read the sparse matrix's entries in the file's order, each with its mirror image"
                : "read the sparse matrix's entries in the file's order");
    if (r.repeats > 0)
        RT_TABLE_WARN(table, "%zu of its entries repeat a place, and were added to it", r.repeats);
    return rt_require_table_size(table->rows, table->columns);
}

const rt_table_format rt_matrix_market_format = {
    .recognises = is_matrix_market,
    .read = read_matrix_market,
};
