#include "table/table.h"

#include <inttypes.h>

void rt_table_clear(rt_table *table) {
    rt_release(&table->values);
}

/* Fortran's unformatted output puts each record between two copies of its length. */
static bool starts_with_fortran_record(const rt_bytes *bytes) {
    uint32_t length;
    if (bytes->size < 2 * sizeof length)
        return false;
    memcpy(&length, bytes->data, sizeof length);
    return length > 0 && length <= bytes->size - 2 * sizeof length &&
           memcmp(bytes->data + sizeof length + length, &length, sizeof length) == 0;
}

static rt_status from_raw(const rt_bytes *bytes, const rt_table_options *options, rt_table *table) {
    const rt_format_info *info = &rt_formats[options->raw_format];
    size_t count = bytes->size / info->bytes;
    size_t columns = options->expected_columns ? options->expected_columns : count;
    RT_REQUIRE(count > 0, "holds no numbers");
    RT_REQUIRE(bytes->size % (columns * info->bytes) == 0,
               "its %zu bytes are not whole rows of %zu %s values", bytes->size, columns,
               info->name);
    RT_REQUIRE(count <= RT_MAX_TABLE_VALUES, "holds more than %zu numbers", RT_MAX_TABLE_VALUES);
    RT_TRY(RT_NEW(table->values, count));
    rt_unpack(options->raw_format, bytes->data, count, table->values);
    if (starts_with_fortran_record(bytes))
        rt_phrase_list(&table->warning,
                       "it looks like Fortran's unformatted records, whose lengths are read as "
                       "data; write it with access='stream'");
    table->rows = count / columns;
    table->columns = columns;
    return RT_OK;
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
        rt_phrase_list(&table->note, rt_phrase_of("read all %zu rows of %zu numbers, row by row",
                                                  table->rows, table->columns)
                                         .text);
    table->columns *= table->rows;
    table->rows = 1;
}

static rt_status shape_array(const rt_table_options *options, rt_table *table) {
    size_t column;
    table->choices = rt_phrase_of("1 to %zu", table->columns);
    if (rt_flattens_arrays(options))
        rt_table_flatten(table);
    if (!options->column || rt_reads_all_columns(options))
        return RT_OK;
    RT_REQUIRE(rt_column_is_numbered(options, &column),
               "its columns have no names; --column takes %s", table->choices.text);
    RT_REQUIRE(column < table->columns, "has no column %zu; --column takes %s", column + 1,
               table->choices.text);
    if (table->rows == 1)
        rt_phrase_list(
            &table->warning,
            rt_phrase_of("it has one row, so --column picks 1 number of %zu", table->columns).text);
    for (size_t row = 0; row < table->rows; row++)
        table->values[row] = table->values[row * table->columns + column];
    table->columns = 1;
    return RT_OK;
}

static bool is_given(uint64_t skip) {
    return skip != RT_DETECT && skip > 0;
}

static rt_status read_binary(const rt_bytes *bytes, const rt_table_options *options,
                             rt_table *table) {
    RT_REQUIRE(!is_given(options->skip_rows) && !is_given(options->skip_columns),
               "is binary; --skip-rows and --skip-columns are for text");
    if (!rt_is_npy(bytes)) {
        RT_REQUIRE(!options->column, "is raw, so it has no columns for --column");
        return from_raw(bytes, options, table);
    }
    RT_TRY(rt_table_from_npy(bytes, options, table));
    return shape_array(options, table);
}

/* Flags that skip lines or columns say that the text is a plain table. */
static rt_status read_text(char *text, const rt_table_options *options, rt_table *table) {
    if (is_given(options->skip_rows) || is_given(options->skip_columns) ||
        (!rt_is_list(text) && !rt_is_matrix_market(text)))
        return rt_table_from_text(text, options, table);
    RT_TRY(rt_is_list(text) ? rt_table_from_list(text, table)
                            : rt_table_from_matrix_market(text, options, table));
    return shape_array(options, table);
}

static rt_status refuse_other_containers(const char *data) {
    static const char *const kinds[][2] = {
        {"PK\3\4", "is compressed (.xlsx, .npz or .zip); save it as CSV or .npy"},
        {"\375"
         "7zXZ",
         "is compressed with xz; unpack it, or use gzip"},
        {"\x28\xb5\x2f\xfd", "is compressed with zstd; unpack it, or use gzip"},
        {"BZh91AY", "is compressed with bzip2; unpack it, or use gzip"},
        {"\x89HDF", "is HDF5 or NetCDF-4; save the array as .npy"},
    };
    for (size_t i = 0; i < RT_LENGTH(kinds); i++)
        RT_REQUIRE(!rt_after_prefix(data, kinds[i][0]), "%s", kinds[i][1]);
    return RT_OK;
}

rt_status rt_table_parse(rt_bytes *bytes, const rt_table_options *options, rt_table *table) {
    size_t column;
    RT_REQUIRE(!rt_column_is_numbered(options, &column) || column != SIZE_MAX,
               "--column counts from 1");
    RT_REQUIRE(!options->column || rt_reads_all_columns(options) ||
                   !is_given(options->skip_columns),
               "give --column or --skip-columns, and not both");
    if (rt_is_gzip(bytes))
        RT_TRY(rt_unpack_gzip(bytes, RT_MAX_FILE_BYTES));
    if (options->raw || rt_is_npy(bytes))
        return read_binary(bytes, options, table);
    RT_TRY(refuse_other_containers(bytes->data));
    rt_status status = rt_decode_text(bytes);
    if (status != RT_OK)
        return RT_FAIL(status, "%s; for binary numbers, pass --raw TYPE", rt_last_error());
    return read_text(bytes->data, options, table);
}

rt_status rt_table_read(const char *path, const rt_table_options *options, rt_table *table) {
    RT_SCOPED_BYTES bytes = {0};
    RT_TRY_AT(rt_input_name(path), rt_read_file(path, &bytes));
    RT_TRY_AT(rt_input_name(path), rt_table_parse(&bytes, options, table));
    return RT_OK;
}
