/* Which call paths `--only` matches. The callers hold the audit's lock. */
#ifndef RT_AUDIT_RUNTIME_REPLACING_ONLY_H
#define RT_AUDIT_RUNTIME_REPLACING_ONLY_H

#include "audit/runtime/audit.h"

/* For each new frame of a path, whose key and that of the frame inside it these are. */
void rt_match_native_frame(uint64_t key, uint64_t inner, const char *module, uint64_t offset);
void rt_match_frame(uint64_t key, uint64_t inner, const rt_frame *frame);

bool rt_only_matches(uint64_t path);

/* Collective. Rank 0 gives the patterns, one to a line, or NULL. False if memory ran out. */
bool rt_only_start(const char *patterns);

void rt_only_finish(void);

#endif
