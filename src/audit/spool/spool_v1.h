/* Reads spools of version 1. Each rank had a file of its own, with tables of a fixed length and
 * then samples in the current layout. The tables are translated into entries. */
#ifndef RT_AUDIT_SPOOL_SPOOL_V1_H
#define RT_AUDIT_SPOOL_SPOOL_V1_H

#include "audit/spool/spool_file.h"

/* rt_spool_parse and rt_spool_visit call these. */
rt_status rt_spool_v1_parse(rt_spool_file *file);
rt_status rt_spool_v1_visit(const rt_spool_file *file, rt_spool_visitor *visitor);

#endif
