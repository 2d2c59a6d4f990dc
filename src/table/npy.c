/* NumPy's .npy: a magic string, a version, a Python dictionary, and the array's bytes. The
 * dictionary reads {'descr': '<f8', 'fortran_order': False, 'shape': (3, 4)}. */
#include "table/file_formats.h"

#include <inttypes.h>

#define MAGIC "\x93NUMPY"

enum {
    VERSION_AT = sizeof MAGIC - 1,
    LENGTH_AT = VERSION_AT + 2,
    MAX_HEADER = 4096,
    MOST_DIMENSIONS = 64
};

typedef struct layout {
    char kind; /* 'f', 'i' or 'u' */
    size_t item_bytes;
    bool is_big_endian, column_major;
    size_t dimensions, items;
    uint64_t shape[MOST_DIMENSIONS];
} layout;

static bool is_npy(const rt_bytes *bytes, const rt_table_options *options) {
    (void)options;
    return rt_after_prefix(bytes->data, MAGIC) != NULL;
}

/* Where the value of a key starts; at an empty string if the key is missing. */
static const char *value_of(const char *header, const char *key) {
    const char *at = strstr(header, key);
    return at ? at + strlen(key) + strspn(at + strlen(key), "'\": ") : "";
}

static rt_status read_type(const char *descr, layout *l) {
    static const char *const codes[] = {"f2", "f4", "f8", "i1", "i2", "i4",
                                        "i8", "u1", "u2", "u4", "u8"};
    for (size_t i = 0; i < RT_LENGTH(codes) && *descr && strchr("<>|", *descr); i++) {
        const char *end = rt_after_prefix(descr + 1, codes[i]);
        if (!end || (*end != '\'' && *end != '"'))
            continue;
        l->kind = codes[i][0];
        l->item_bytes = (size_t)(codes[i][1] - '0');
        l->is_big_endian = *descr == '>';
        return RT_OK;
    }
    return RT_FAIL(RT_BAD_INPUT,
                   "the array's type is '%.*s'; save it as float64, float32, float16 or integers",
                   (int)RT_MIN(strcspn(descr, "'\""), 20), descr);
}

/* The shape has been read. The array becomes one row with two numbers for each element. */
static rt_status split_complex(const char *descr, layout *l) {
    bool is_single = descr[2] == '8';
    l->items *= 2;
    l->dimensions = 1;
    l->shape[0] = l->items;
    return read_type((char[]){descr[0], 'f', is_single ? '4' : '8', '\'', '\0'}, l);
}

static bool is_complex(const char *descr) {
    return *descr && (rt_after_prefix(descr + 1, "c8'") || rt_after_prefix(descr + 1, "c16'"));
}

static rt_status read_shape(const char *at, layout *l) {
    RT_REQUIRE(rt_scan_char(&at, '('), "the .npy header has no shape");
    for (l->items = 1; *at != ')'; at += strspn(at, "L, ")) {
        uint64_t *extent = &l->shape[l->dimensions];
        RT_REQUIRE(l->dimensions++ < MOST_DIMENSIONS && rt_scan_count(&at, extent),
                   "the .npy header has a malformed shape");
        RT_TRY(rt_require_table_size(l->items, *extent));
        l->items *= *extent;
    }
    return RT_OK;
}

static rt_status read_header(const rt_bytes *bytes, bool splits_complex, layout *l,
                             size_t *data_at) {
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
    const char *descr = value_of(header, "descr");
    if (splits_complex && is_complex(descr)) {
        RT_TRY(read_shape(value_of(header, "shape"), l));
        return split_complex(descr, l);
    }
    RT_TRY(read_type(descr, l));
    return read_shape(value_of(header, "shape"), l);
}

static double float_from_bits(uint64_t bits, size_t item_bytes) {
    if (item_bytes == sizeof(double))
        return rt_from_bits(bits);
    if (item_bytes == sizeof(float)) {
        float single;
        memcpy(&single, &(uint32_t){(uint32_t)bits}, sizeof single);
        return single;
    }
    double half;
    rt_unpack(RT_F16, &(uint16_t){(uint16_t)bits}, 1, &half);
    return half;
}

/* Returns false for an integer that no double equals. */
static bool read_item(const layout *l, const unsigned char *item, double *value) {
    uint64_t bits = 0;
    for (size_t b = 0; b < l->item_bytes; b++)
        bits = bits << 8 | item[l->is_big_endian ? b : l->item_bytes - 1 - b];
    if (l->kind == 'f') {
        *value = float_from_bits(bits, l->item_bytes);
        return true;
    }
    uint64_t sign_bit = UINT64_C(0x80) << 8 * (l->item_bytes - 1) % 64;
    bool is_negative = l->kind == 'i' && bits & sign_bit;
    uint64_t magnitude = is_negative ? 2 * sign_bit - bits : bits;
    *value = is_negative ? -(double)magnitude : (double)magnitude;
    return magnitude == 0 || magnitude >> __builtin_ctzll(magnitude) >> DBL_MANT_DIG == 0;
}

/* Where the file's item belongs when the last index runs fastest. */
static size_t place_of(const layout *l, size_t item) {
    if (!l->column_major)
        return item;
    size_t place = 0;
    for (size_t d = 0; d < l->dimensions; item /= l->shape[d++])
        place = place * l->shape[d] + item % l->shape[d];
    return place;
}

static rt_status read_npy(rt_bytes *bytes, const rt_table_options *options, rt_table *table) {
    layout l = {0};
    size_t data_at;
    RT_TRY(read_header(bytes, options->splits_complex, &l, &data_at));
    RT_REQUIRE(l.dimensions <= 2 || rt_flattens_arrays(options),
               "the array has more than two dimensions");
    RT_REQUIRE(bytes->size - data_at == l.items * l.item_bytes,
               "its header promises %zu bytes of numbers, but %zu follow", l.items * l.item_bytes,
               bytes->size - data_at);
    RT_TRY(RT_NEW(table->values, l.items));
    table->columns = l.dimensions > 0 ? l.shape[l.dimensions - 1] : 1;
    table->rows = l.items / table->columns;
    const unsigned char *items = (const unsigned char *)bytes->data + data_at;
    for (size_t i = 0; i < l.items; i++) {
        size_t place = place_of(&l, i);
        RT_REQUIRE(read_item(&l, items + i * l.item_bytes, &table->values[place]),
                   "number %zu, about %.17g, is an integer that f64 cannot hold exactly; convert "
                   "the array if rounding it is meant",
                   place + 1, table->values[place]);
    }
    return RT_OK;
}

const rt_table_format rt_npy_format = {
    .is_binary = true,
    .recognises = is_npy,
    .read = read_npy,
};
