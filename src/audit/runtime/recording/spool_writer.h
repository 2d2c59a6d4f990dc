/* Writing this rank's entries and samples into its chunks of the spool, in such a way that a kill
 * at any moment leaves the spool readable. The callers hold the audit's lock. */
#ifndef RT_AUDIT_RUNTIME_RECORDING_SPOOL_WRITER_H
#define RT_AUDIT_RUNTIME_RECORDING_SPOOL_WRITER_H

#include "audit/runtime/recording/chunks.h"

/* Stores the job's entry, and points rt_audit.job at it. Returns false if there is no memory. */
bool rt_spool_start(const rt_job_entry *job);

/* Returns the stored copy, or NULL if there is no room. The copy never moves, so the caller can go
 * on counting in it. */
void *rt_spool_add(rt_entry_kind kind, const void *entry);

/* Stores a text, unless it is there, and returns its key. */
uint64_t rt_spool_add_text(const char *text);

/* Samples are wanted if their priority is below this. It falls each time the spool fills up. */
extern double rt_priority_limit;

/* Stores the sample. If the spool is full, this lowers the limit, and so may drop this sample too.
 */
void rt_spool_commit(rt_sample *sample);

void rt_spool_finish(void);

#endif
