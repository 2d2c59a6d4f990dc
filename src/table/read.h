/* The one reader of data, variance, covariance and matrix files. */
#ifndef RT_TABLE_READ_H
#define RT_TABLE_READ_H

#include "table/table.h"

rt_status rt_table_read(const char *path, const rt_table_options *options, rt_table *table);

/* The same from memory. It may change the bytes. */
rt_status rt_table_parse(rt_bytes *bytes, const rt_table_options *options, rt_table *table);

#endif
