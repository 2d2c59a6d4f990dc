/* The one reader of data, variance, covariance and matrix files. It tells the format from the
 * contents, and never from the file's name. file_formats.h lists the formats. */
#ifndef RT_TABLE_READ_H
#define RT_TABLE_READ_H

#include "table/table.h"

/* `table` starts zeroed, and the caller clears it even after a failure. "-" is standard input. */
rt_status rt_table_read(const char *path, const rt_table_options *options, rt_table *table);

/* Reads a file that is already in memory. It may change or replace the bytes. */
rt_status rt_table_parse(rt_bytes *bytes, const rt_table_options *options, rt_table *table);

#endif
