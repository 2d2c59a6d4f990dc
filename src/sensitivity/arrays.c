#include "sensitivity/arrays.h"

#include "table/read.h"

bool rt_starts_as_npy(const rt_bytes *bytes) {
    return rt_after_prefix(bytes->data, "\x93NUMPY") != NULL;
}

rt_status rt_load_array(const char *path, rt_numbers *numbers) {
    RT_SCOPED_BYTES bytes = {0};
    RT_TRY(rt_read_file(path, &bytes));
    if (!rt_starts_as_npy(&bytes)) {
        rt_reading reading;
        for (const char *at = bytes.data; rt_next_number(bytes.data, &at, &reading);)
            rt_add_number(numbers, reading.value);
        return rt_records_status();
    }
    RT_SCOPED_TABLE table = {0};
    rt_table_options options = RT_TABLE_DEFAULTS;
    options.takes_any_shape = options.splits_complex = true;
    RT_TRY(rt_table_parse(&bytes, &options, &table));
    numbers->count = numbers->capacity = table.rows * table.columns;
    numbers->items = RT_TAKE(table.values);
    return RT_OK;
}

rt_move rt_array_move(const rt_numbers *baseline, const rt_numbers *other) {
    const rt_move unbounded = {INFINITY, INFINITY};
    if (baseline->count != other->count)
        return unbounded;
    double distance = 0;
    double magnitude = 0;
    for (size_t i = 0; i < baseline->count; i++) {
        double a = baseline->items[i];
        double b = other->items[i];
        if (isfinite(a))
            magnitude = fmax(magnitude, fabs(a));
        if (a == b || (isnan(a) && isnan(b)))
            continue;
        if (!isfinite(a - b))
            return unbounded;
        distance = fmax(distance, fabs(a - b));
    }
    return (rt_move){distance, distance > 0 ? distance / magnitude : 0};
}
