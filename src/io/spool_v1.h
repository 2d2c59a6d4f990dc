/* Reading spools of version 1. Their samples have today's layout. */
#ifndef RT_IO_SPOOL_V1_H
#define RT_IO_SPOOL_V1_H

#include "io/spool.h"

/* Today's tables from the file's first RT_SPOOL_SAMPLES_AT bytes, unchecked. Release with free().
 */
rt_status rt_spool_migrate_v1(const void *data, rt_spool_tables **tables);

#endif
