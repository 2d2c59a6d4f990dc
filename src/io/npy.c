/* NumPy's .npy: a magic string, a version, a Python dictionary, and the array's bytes. */
#include "io/table.h"

#include <inttypes.h>

#define MAGIC "\x93NUMPY"

enum { VERSION_AT = sizeof MAGIC - 1, LENGTH_AT = VERSION_AT + 2, MAX_HEADER = 4096 };

typedef struct layout {
    rt_format format;
    bool swapped, column_major;
    uint64_t rows, columns;
} layout;

bool rt_is_npy(const rt_bytes *bytes) {
    return rt_after_prefix(bytes->data, MAGIC) != NULL;
}

/* Where the value of a key starts; at an empty string if the key is missing. */
static const char *value_of(const char *header, const char *key) {
    const char *at = strstr(header, key);
    return at ? at + strlen(key) + strspn(at + strlen(key), "'\": ") : "";
}

static rt_status read_type(const char *descr, layout *l) {
    static const char *const codes[] = {[RT_F64] = "f8", [RT_F32] = "f4", [RT_F16] = "f2"};
    for (size_t format = 0; format < RT_LENGTH(codes); format++) {
        if ((*descr != '<' && *descr != '>') || !rt_after_prefix(descr + 1, codes[format]))
            continue;
        l->format = (rt_format)format;
        l->swapped = (*descr == '<') != (__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__);
        return RT_OK;
    }
    return RT_FAIL(RT_BAD_INPUT,
                   "the array's type is '%.*s'; save it as float64, float32 or float16",
                   (int)RT_MIN(strcspn(descr, "'\""), 20), descr);
}

static rt_status read_shape(const char *at, layout *l) {
    uint64_t sizes[2] = {1, 1};
    size_t dimensions = 0;
    RT_REQUIRE(rt_scan_char(&at, '('), "the .npy header has no shape");
    for (; *at != ')'; at += strspn(at, "L, ")) {
        RT_REQUIRE(dimensions < 2, "the array has more than two dimensions");
        RT_REQUIRE(rt_scan_count(&at, &sizes[dimensions++]),
                   "the .npy header has a malformed shape");
    }
    l->rows = dimensions == 2 ? sizes[0] : 1;
    l->columns = dimensions == 2 ? sizes[1] : sizes[0];
    RT_REQUIRE(l->rows > 0 && l->columns > 0, "holds no numbers");
    RT_REQUIRE(l->rows <= RT_MAX_TABLE_VALUES / l->columns,
               "its shape (%" PRIu64 ", %" PRIu64 ") is past the limit of %zu numbers", l->rows,
               l->columns, RT_MAX_TABLE_VALUES);
    return RT_OK;
}

static rt_status read_header(const rt_bytes *bytes, layout *l, size_t *data_at) {
    const unsigned char *raw = (const unsigned char *)bytes->data;
    RT_REQUIRE(bytes->size >= LENGTH_AT + 4, "the .npy header is cut short");
    RT_REQUIRE(raw[VERSION_AT] >= 1 && raw[VERSION_AT] <= 3, ".npy version %u is not known",
               raw[VERSION_AT]);
    size_t length_bytes = raw[VERSION_AT] == 1 ? 2 : 4;
    size_t length = 0;
    for (size_t i = 0; i < length_bytes; i++)
        length |= (size_t)raw[LENGTH_AT + i] << 8 * i;
    *data_at = LENGTH_AT + length_bytes + length;
    RT_REQUIRE(length < MAX_HEADER && *data_at <= bytes->size,
               "the .npy header is cut short or too long");
    char header[MAX_HEADER] = {0};
    memcpy(header, raw + LENGTH_AT + length_bytes, length);
    const char *order = value_of(header, "fortran_order");
    RT_REQUIRE(*order == 'T' || *order == 'F', "the .npy header has no fortran_order");
    l->column_major = *order == 'T';
    RT_TRY(read_type(value_of(header, "descr"), l));
    return read_shape(value_of(header, "shape"), l);
}

rt_status rt_table_from_npy(const rt_bytes *bytes, rt_table *table) {
    layout l;
    size_t data_at;
    RT_TRY(read_header(bytes, &l, &data_at));
    size_t size = rt_formats[l.format].bytes;
    size_t count = l.rows * l.columns;
    RT_REQUIRE(bytes->size - data_at == count * size,
               "its header promises %zu bytes of numbers, but %zu follow", count * size,
               bytes->size - data_at);
    RT_TRY(RT_NEW(table->values, count));
    table->rows = l.rows;
    table->columns = l.columns;
    for (size_t i = 0; i < count; i++) {
        union {
            double alignment;
            char bytes[sizeof(double)];
        } item;
        for (size_t b = 0; b < size; b++)
            item.bytes[l.swapped ? size - 1 - b : b] = bytes->data[data_at + i * size + b];
        size_t place = l.column_major ? i % l.rows * l.columns + i / l.rows : i;
        rt_unpack(l.format, &item, 1, &table->values[place]);
    }
    return RT_OK;
}
