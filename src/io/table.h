/* The one reader of data, variance, covariance and matrix files: text, NumPy .npy or raw binary. */
#ifndef RT_IO_TABLE_H
#define RT_IO_TABLE_H

#include "arith/format.h"
#include "base/text.h"
#include "io/file.h"

#define RT_MAX_TABLE_VALUES ((size_t)1 << 28)

/* For the choices that the reader otherwise makes from the file. */
#define RT_DETECT UINT64_MAX

typedef enum rt_decimal { RT_DECIMAL_DETECT, RT_DECIMAL_POINT, RT_DECIMAL_COMMA } rt_decimal;

typedef struct rt_table_options {
    uint64_t skip_rows, skip_columns; /* or RT_DETECT */
    rt_decimal decimal;
    bool raw; /* headerless binary in this machine's byte order */
    rt_format raw_format;
    size_t expected_columns; /* 0 if unknown. It shapes raw files, and exposes an index column. */
    bool may_be_vector;      /* so that two columns can be an index and its values */
} rt_table_options;

#define RT_TABLE_DEFAULTS ((rt_table_options){.skip_rows = RT_DETECT, .skip_columns = RT_DETECT})

typedef struct rt_table {
    size_t rows, columns;
    double *values; /* row by row */
    rt_phrase note; /* what was left out or looks doubtful, for the user to see; may be empty */
} rt_table;

#define RT_SCOPED_TABLE __attribute__((cleanup(rt_table_clear))) rt_table

void rt_table_clear(rt_table *table);

rt_status rt_table_read(const char *path, const rt_table_options *options, rt_table *table);

/* The same from memory. It may change the bytes. */
rt_status rt_table_parse(rt_bytes *bytes, const rt_table_options *options, rt_table *table);

/* The formats. */
bool rt_is_npy(const rt_bytes *bytes);
rt_status rt_table_from_npy(const rt_bytes *bytes, rt_table *table);
rt_status rt_table_from_text(char *text, const rt_table_options *options, rt_table *table);

#endif
