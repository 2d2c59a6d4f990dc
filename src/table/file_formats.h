/* The file formats that a table can come in. Calls run one way in this folder:
 *
 *     read.c --> raw.c, npy.c, list.c, matrix_market.c, plain_text.c --> cells.c, table.c
 *
 * To add a format, write a file that defines an rt_table_format, as matrix_market.c does, and name
 * it in RT_EACH_TABLE_FORMAT. */
#ifndef RT_TABLE_FILE_FORMATS_H
#define RT_TABLE_FILE_FORMATS_H

#include "table/table.h"

typedef struct rt_table_format {
    /* A binary format sees the file's own bytes, and a text format sees them after rt_decode_text.
     * Either way gzip is already unpacked. */
    bool is_binary;

    /* Whether the file claims to be in this format. Damage is for `read` to report. */
    bool (*recognises)(const rt_bytes *bytes, const rt_table_options *options);

    /* Fills in an empty table's rows, columns and values, or fails if there are no numbers. It may
     * change the bytes. The caller clears the table, even after a failure. */
    rt_status (*read)(rt_bytes *bytes, const rt_table_options *options, rt_table *table);

    /* Whether `read` obeys or refuses --column by itself. If not, it reads the whole array, and
     * read.c then picks the column or flattens the array. */
    bool handles_column_flag;
} rt_table_format;

/* The first format that recognises a file reads it. The binary ones are all asked before the text
 * ones. Plain text takes any file, so it stays last. */
#define RT_EACH_TABLE_FORMAT(X)                                                                    \
    X(rt_npy_format)                                                                               \
    X(rt_raw_format)                                                                               \
    X(rt_list_format)                                                                              \
    X(rt_matrix_market_format)                                                                     \
    X(rt_plain_text_format)

#define RT_DECLARE_TABLE_FORMAT(format) extern const rt_table_format format;
RT_EACH_TABLE_FORMAT(RT_DECLARE_TABLE_FORMAT)

#endif
