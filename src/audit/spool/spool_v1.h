/* Reading spools of version 1: a file for each rank, with fixed tables and then today's samples. */
#ifndef RT_AUDIT_SPOOL_SPOOL_V1_H
#define RT_AUDIT_SPOOL_SPOOL_V1_H

#include "audit/spool/spool_file.h"

rt_status rt_spool_v1_parse(rt_spool_file *file);
rt_status rt_spool_v1_visit(const rt_spool_file *file, rt_spool_visitor *visitor);

#endif
