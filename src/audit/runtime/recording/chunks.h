/* Getting room in the spool. The ranks of a host share one file, from which each maps the chunks
 * that it needs; spool/spool.h has the layout. If there is no file, or the disk is full, the chunks
 * are plain memory. The callers hold the audit's lock. */
#ifndef RT_AUDIT_RUNTIME_RECORDING_CHUNKS_H
#define RT_AUDIT_RUNTIME_RECORDING_CHUNKS_H

#include "audit/runtime/audit.h"

/* Collective. Makes or opens the host's file; `run` is a number that all the job's spools share.
 * Returns 0, or the errno of a failure that leaves this rank with memory alone. */
int rt_chunks_open(uint64_t run);

/* Returns `count` new chunks that follow each other, or NULL if there is no room even in memory. */
rt_chunk *rt_chunks_take(rt_chunk_kind kind, size_t count);

/* Whether the disk was full, so that some chunks are in memory. */
bool rt_chunks_overflowed(void);

/* Shows the visitor all that this rank has recorded. */
rt_status rt_chunks_visit(rt_spool_visitor *visitor);

/* Unmaps all chunks of this kind. The file keeps them. */
void rt_chunks_release(rt_chunk_kind kind);

void rt_chunks_close(void);

/* After rt_chunks_close: the rank that made the file removes it, and the folder if that is empty.
 */
void rt_chunks_remove_file(void);

#endif
