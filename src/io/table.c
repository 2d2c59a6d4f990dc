#include "io/table.h"

#include <inttypes.h>

void rt_table_clear(rt_table *table) {
    rt_release(&table->values);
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
    table->rows = count / columns;
    table->columns = columns;
    return RT_OK;
}

static bool is_given(uint64_t skip) {
    return skip != RT_DETECT && skip > 0;
}

rt_status rt_table_parse(rt_bytes *bytes, const rt_table_options *options, rt_table *table) {
    if (options->raw || rt_is_npy(bytes)) {
        RT_REQUIRE(!is_given(options->skip_rows) && !is_given(options->skip_columns),
                   "is binary; --skip-rows and --skip-columns are for text");
        return rt_is_npy(bytes) ? rt_table_from_npy(bytes, table) : from_raw(bytes, options, table);
    }
    RT_REQUIRE(!rt_after_prefix(bytes->data, "PK\3\4") && !rt_after_prefix(bytes->data, "\x1f\x8b"),
               "is compressed (.xlsx, .npz, .zip or .gz); save it as CSV or .npy");
    rt_status status = rt_decode_text(bytes);
    if (status != RT_OK)
        return RT_FAIL(status, "%s; for binary numbers, pass --raw TYPE", rt_last_error());
    return rt_table_from_text(bytes->data, options, table);
}

rt_status rt_table_read(const char *path, const rt_table_options *options, rt_table *table) {
    RT_SCOPED_BYTES bytes = {0};
    RT_TRY_AT(rt_input_name(path), rt_read_file(path, &bytes));
    RT_TRY_AT(rt_input_name(path), rt_table_parse(&bytes, options, table));
    return RT_OK;
}
