/* This rank's entries and samples. The callers hold the audit's lock. */
#ifndef RT_AUDIT_RUNTIME_RECORDING_SPOOL_WRITER_H
#define RT_AUDIT_RUNTIME_RECORDING_SPOOL_WRITER_H

#include "audit/runtime/recording/chunks.h"

/* Sets rt_audit.job; false if there is no memory. */
bool rt_spool_start(const rt_job_entry *job);

/* Returns the stored copy, which stays where it is; NULL if there is no room. */
void *rt_spool_add(rt_entry_kind kind, const void *entry);

/* Stores a text, unless it is there, and returns its key. */
uint64_t rt_spool_add_text(const char *text);

/* Samples are wanted if their priority is below this. It falls each time the spool fills up. */
extern double rt_priority_limit;

/* Stores the sample, if there is room for its priority. */
void rt_spool_commit(rt_sample *sample);

void rt_spool_finish(void);

#endif
