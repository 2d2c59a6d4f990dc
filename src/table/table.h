/* The one reader of data, variance, covariance and matrix files. Each format has a file of its own.
 */
#ifndef RT_TABLE_TABLE_H
#define RT_TABLE_TABLE_H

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
    bool may_be_vector;      /* so that lines can wrap, or two columns be an index and its values */
    bool takes_any_shape;    /* an array of any dimensions comes back as one row */
    const char *column;      /* the only one to read: a name, a number from 1, or "all"; or NULL */
} rt_table_options;

#define RT_TABLE_DEFAULTS ((rt_table_options){.skip_rows = RT_DETECT, .skip_columns = RT_DETECT})

typedef struct rt_table {
    size_t rows, columns;
    double *values;    /* row by row */
    rt_phrase note;    /* what was left out or looks doubtful, for the user to see; may be empty */
    rt_phrase warning; /* the same for what may make the numbers wrong */
    rt_phrase choices; /* the file's columns, as --column takes them */
    bool had_index;    /* a first column that was left out */
} rt_table;

#define RT_SCOPED_TABLE __attribute__((cleanup(rt_table_clear))) rt_table

void rt_table_clear(rt_table *table);

/* For the formats. */

/* Whether --column is a number; *index then counts from 0. */
bool rt_column_is_numbered(const rt_table_options *options, size_t *index);
bool rt_reads_all_columns(const rt_table_options *options);
bool rt_flattens_arrays(const rt_table_options *options);

/* Fails if so many rows and columns are none, or past the limit. */
rt_status rt_require_table_size(uint64_t rows, uint64_t columns);

/* Makes it one row, and notes that unless it was a vector. */
void rt_table_flatten(rt_table *table);

#endif
