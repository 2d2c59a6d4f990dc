/* Reading a spool file of any version. */
#ifndef RT_AUDIT_SPOOL_SPOOL_FILE_H
#define RT_AUDIT_SPOOL_SPOOL_FILE_H

#include "audit/spool/spool.h"

typedef struct rt_spool_file {
    void *data;
    size_t bytes;
    uint32_t version;
    uint64_t run;      /* the same in all of a job's spools */
    bool is_cut_short; /* what is left of it can still be read */
} rt_spool_file;

/* Maps the file and checks its head. `version` is set also if that is one too new to read. Errors
 * do not name the path. */
rt_status rt_spool_open(const char *path, rt_spool_file *file);

/* The same for bytes that the caller keeps. */
rt_status rt_spool_parse(void *data, size_t bytes, rt_spool_file *file);

/* Passes on every entry and sample, in the current layout whatever the file's version. */
rt_status rt_spool_visit(const rt_spool_file *file, rt_spool_visitor *visitor);
void rt_spool_close(rt_spool_file *file);

#endif
