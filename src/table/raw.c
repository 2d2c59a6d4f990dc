/* Binary numbers with no header, as --raw names them. */
#include "table/file_formats.h"

/* Fortran's unformatted output puts each record between two copies of its length. */
static bool starts_with_fortran_record(const rt_bytes *bytes) {
    uint32_t length;
    if (bytes->size < 2 * sizeof length)
        return false;
    memcpy(&length, bytes->data, sizeof length);
    return length > 0 && length <= bytes->size - 2 * sizeof length &&
           memcmp(bytes->data + sizeof length + length, &length, sizeof length) == 0;
}

/* Nothing in the bytes says that they are raw, so only the flag can. */
static bool is_raw(const rt_bytes *bytes, const rt_table_options *options) {
    (void)bytes;
    return options->raw;
}

static rt_status read_raw(rt_bytes *bytes, const rt_table_options *options, rt_table *table) {
    RT_REQUIRE(!options->column, "is raw, so it has no columns for --column");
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

const rt_table_format rt_raw_format = {
    .is_binary = true,
    .recognises = is_raw,
    .read = read_raw,
    .handles_column_flag = true,
};
