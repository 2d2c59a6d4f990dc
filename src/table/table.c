#include "table/table.h"

#include <inttypes.h>

void rt_table_clear(rt_table *table) {
    rt_release(&table->values);
}

/* A warning may end in advice, so a comma would not set the next one off. */
void rt_table_warn(rt_table *table, const char *clause) {
    rt_phrase_append(&table->warning, "%s%s", *table->warning.text ? ". Also: " : "", clause);
}

const char *rt_advise_on_commas(const rt_table *table) {
    return table->may_have_decimal_commas ? "; if its commas mark decimals, pass --decimal comma"
                                          : "";
}

bool rt_column_is_numbered(const rt_table_options *options, size_t *index) {
    const char *at = options->column;
    uint64_t number;
    if (!at || !rt_scan_count(&at, &number) || *at)
        return false;
    *index = number - 1;
    return true;
}

bool rt_reads_all_columns(const rt_table_options *options) {
    return options->column && strcmp(options->column, "all") == 0;
}

bool rt_flattens_arrays(const rt_table_options *options) {
    return options->column ? rt_reads_all_columns(options) : options->takes_any_shape;
}

rt_status rt_require_table_size(uint64_t rows, uint64_t columns) {
    RT_REQUIRE(rows > 0 && columns > 0, "holds no numbers");
    RT_REQUIRE(rows <= RT_MAX_TABLE_VALUES / columns,
               "its shape (%" PRIu64 ", %" PRIu64 ") is past the limit of %zu numbers", rows,
               columns, RT_MAX_TABLE_VALUES);
    return RT_OK;
}

void rt_table_flatten(rt_table *table) {
    if (table->rows > 1 && table->columns > 1)
        RT_TABLE_NOTE(table, "read all %zu rows of %zu numbers, row by row", table->rows,
                      table->columns);
    table->columns *= table->rows;
    table->rows = 1;
}
