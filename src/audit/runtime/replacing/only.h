/* Deciding which call paths `--only` matches. The callers hold the audit's lock.
 *
 * A pattern is either a glob for a function, file or library, or a list of path keys, which is what
 * `sensitivity --locate` passes. Globs are tried on each frame once, when it is first stored. A
 * path matches if any of its frames does. */
#ifndef RT_AUDIT_RUNTIME_REPLACING_ONLY_H
#define RT_AUDIT_RUNTIME_REPLACING_ONLY_H

#include "audit/runtime/audit.h"

/* Call one of these for each new frame. `key` is the frame's, and `inner` that of the frame that it
 * called. The first looks up the frame's names, and the second is given them. */
void rt_match_native_frame(uint64_t key, uint64_t inner, const char *module, uint64_t offset);
void rt_match_frame(uint64_t key, uint64_t inner, const rt_frame *frame);

bool rt_only_matches(uint64_t path);

/* Collective. Rank 0 gives the patterns, one to a line, or NULL. False if memory ran out. */
bool rt_only_start(const char *patterns);

void rt_only_finish(void);

#endif
