/* This rank's chunks of its host's spool file, or of memory. The callers hold the audit's lock. */
#ifndef RT_AUDIT_RUNTIME_RECORDING_CHUNKS_H
#define RT_AUDIT_RUNTIME_RECORDING_CHUNKS_H

#include "audit/runtime/audit.h"

/* Collective. Returns 0, or the errno that leaves this rank with memory alone. */
int rt_chunks_open(uint64_t run);

/* So many new chunks in a row; NULL if there is no room. Those that the disk has no room for are
 * in memory, up to a limit. */
rt_chunk *rt_chunks_take(rt_chunk_kind kind, size_t count);

/* Whether some are in memory that should have been on disk. */
bool rt_chunks_overflowed(void);

rt_status rt_chunks_visit(rt_spool_visitor *visitor);

/* Gives back the memory of all of this kind. */
void rt_chunks_release(rt_chunk_kind kind);

void rt_chunks_close(void);

/* After that, a host's first rank removes its file and then, if it is empty, the folder. */
void rt_chunks_remove_file(void);

#endif
