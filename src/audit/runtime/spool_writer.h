/* This rank's spool. The callers hold the audit's lock. */
#ifndef RT_AUDIT_RUNTIME_SPOOL_WRITER_H
#define RT_AUDIT_RUNTIME_SPOOL_WRITER_H

#include "io/spool.h"

/* Sets rt_audit.tables, and returns 0 or the errno that made it fall back to memory alone. */
int rt_spool_create(const rt_spool_header *header);

/* Samples are wanted if their priority is below this. It falls each time the spool fills up. */
extern double rt_priority_limit;

/* Stores the sample, if there is room for its priority. */
void rt_spool_commit(rt_sample *sample);

/* There are tables->header.sample_count of them. */
const rt_sample *rt_spool_samples(void);

/* Gives back the samples' memory, and closes the file. */
void rt_spool_release_samples(void);

/* Gives back the tables too. */
void rt_spool_finish(void);

#endif
