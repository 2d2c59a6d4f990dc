#include "table/read.h"

#include "table/file_formats.h"

#define ADDRESS_OF(format) &(format),
static const rt_table_format *const formats[] = {RT_EACH_TABLE_FORMAT(ADDRESS_OF)};

/* Applies --column to an array that was read whole: keeps one column, or makes all one row. */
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
        RT_TABLE_WARN(table, "it has one row, so --column picks 1 number of %zu", table->columns);
    for (size_t row = 0; row < table->rows; row++)
        table->values[row] = table->values[row * table->columns + column];
    table->columns = 1;
    return RT_OK;
}

static bool is_given(uint64_t skip) {
    return skip != RT_DETECT && skip > 0;
}

/* Names the formats that we recognise but do not read, by the bytes that they start with. */
static rt_status refuse_other_containers(const char *data) {
    static const char *const refusals[][2] = {
        {"PK\3\4", "is compressed (.xlsx, .npz or .zip); save it as CSV or .npy"},
        {"\375"
         "7zXZ",
         "is compressed with xz; unpack it, or use gzip"},
        {"\x28\xb5\x2f\xfd", "is compressed with zstd; unpack it, or use gzip"},
        {"BZh91AY", "is compressed with bzip2; unpack it, or use gzip"},
        {"\x89HDF", "is HDF5 or NetCDF-4; save the array as .npy"},
    };
    for (size_t i = 0; i < RT_LENGTH(refusals); i++)
        RT_REQUIRE(!rt_after_prefix(data, refusals[i][0]), "%s", refusals[i][1]);
    return RT_OK;
}

/* The first binary format, or the first text format, that recognises the file; NULL if none. */
static const rt_table_format *find_format(bool is_binary, const rt_bytes *bytes,
                                          const rt_table_options *options) {
    for (size_t i = 0; i < RT_LENGTH(formats); i++)
        if (formats[i]->is_binary == is_binary && formats[i]->recognises(bytes, options))
            return formats[i];
    return NULL;
}

/* Finds the file's format, and decodes the bytes if that is a text format. */
static rt_status detect_format(rt_bytes *bytes, const rt_table_options *options,
                               const rt_table_format **format) {
    bool skips = is_given(options->skip_rows) || is_given(options->skip_columns);
    *format = find_format(true, bytes, options);
    if (*format) {
        RT_REQUIRE(!skips, "is binary; --skip-rows and --skip-columns are for text");
        return RT_OK;
    }
    RT_TRY(refuse_other_containers(bytes->data));
    rt_status status = rt_decode_text(bytes);
    if (status != RT_OK)
        return RT_FAIL(status, "%s; for binary numbers, pass --raw TYPE", rt_last_error());
    /* Flags that skip lines or columns say that the text is a plain table. */
    *format = skips ? &rt_plain_text_format : find_format(false, bytes, options);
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
    const rt_table_format *format;
    RT_TRY(detect_format(bytes, options, &format));
    RT_TRY(format->read(bytes, options, table));
    return format->handles_column_flag ? RT_OK : shape_array(options, table);
}

rt_status rt_table_read(const char *path, const rt_table_options *options, rt_table *table) {
    RT_SCOPED_BYTES bytes = {0};
    RT_TRY_AT(rt_input_name(path), rt_read_file(path, &bytes));
    RT_TRY_AT(rt_input_name(path), rt_table_parse(&bytes, options, table));
    return RT_OK;
}
