#include "table/read.h"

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
        return rt_table_from_raw(bytes, options, table);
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
