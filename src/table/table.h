/* A table of numbers from a user's file, the options that say how to read it, and the helpers that
 * the file formats share. read.h has the functions that read one. */
#ifndef RT_TABLE_TABLE_H
#define RT_TABLE_TABLE_H

#include "arith/format.h"
#include "base/text.h"
#include "io/file.h"

#define RT_MAX_TABLE_VALUES ((size_t)1 << 28)

/* As `skip_rows` or `skip_columns`: the reader is to work that out from the file. */
#define RT_DETECT UINT64_MAX

/* The decimal mark of a text file. */
typedef enum rt_decimal { RT_DECIMAL_DETECT, RT_DECIMAL_POINT, RT_DECIMAL_COMMA } rt_decimal;

typedef struct rt_table_options {
    /* What the user's flags say. */
    uint64_t skip_rows, skip_columns; /* or RT_DETECT */
    rt_decimal decimal;
    bool raw; /* the file is binary with no header, in this machine's byte order */
    rt_format raw_format;
    const char *column; /* --column: a name, a number from 1, or "all"; NULL if not given */

    /* What the command needs. */
    size_t expected_columns; /* 0 if unknown. A raw file is cut into rows this long, and a text
                                table with one column more may have an index. */
    bool may_be_vector; /* a vector would do, so lines may be one vector that wraps, and two columns
                           may be an index and its values */
    bool takes_any_shape; /* an array of any dimensions is to come back as one row */
    bool splits_complex; /* a complex array is to come back as its parts, in the file's own order */
} rt_table_options;

#define RT_TABLE_DEFAULTS ((rt_table_options){.skip_rows = RT_DETECT, .skip_columns = RT_DETECT})

typedef struct rt_table {
    size_t rows, columns;
    double *values;    /* row by row */
    rt_phrase note;    /* what was left out or looks doubtful, for the user to see; may be empty */
    rt_phrase warning; /* like `note`, for what may make the numbers wrong */
    rt_phrase choices; /* the file's columns as --column takes them: "1 (Step), 2 (Temp)" */
    bool had_index;    /* the file's first column was an index, and was left out */
    bool may_have_decimal_commas; /* its two columns may be one, of numbers such as 1,5 */
} rt_table;

#define RT_SCOPED_TABLE __attribute__((cleanup(rt_table_clear))) rt_table

void rt_table_clear(rt_table *table);

/* These add a clause, which they format as printf does, to the table's note or its warning. */
#define RT_TABLE_NOTE(table, ...) rt_phrase_list(&(table)->note, rt_phrase_of(__VA_ARGS__).text)
#define RT_TABLE_WARN(table, ...) rt_table_warn(table, rt_phrase_of(__VA_ARGS__).text)
void rt_table_warn(rt_table *table, const char *clause);

/* The end of a refusal that --decimal comma might lift; otherwise "". */
const char *rt_advise_on_commas(const rt_table *table);

/* Whether --column is a number. If so, *index is that column, counting from 0. */
bool rt_column_is_numbered(const rt_table_options *options, size_t *index);

/* Whether --column is "all". */
bool rt_reads_all_columns(const rt_table_options *options);

/* Whether an array is to come back as one row, because the user or the command asks for that. */
bool rt_flattens_arrays(const rt_table_options *options);

/* Fails if a table of this shape would be empty, or hold more than RT_MAX_TABLE_VALUES numbers. */
rt_status rt_require_table_size(uint64_t rows, uint64_t columns);

/* Makes the table one row. Unless it was one row or one column, its note then says so. */
void rt_table_flatten(rt_table *table);

#endif
