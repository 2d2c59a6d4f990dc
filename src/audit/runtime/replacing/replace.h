/* Makes a job's sums as --replace asks. */
#ifndef RT_AUDIT_RUNTIME_REPLACING_REPLACE_H
#define RT_AUDIT_RUNTIME_REPLACING_REPLACE_H

#include "audit/runtime/replacing/gathering.h"

/* Returns false if the library must make the call. With a new *gathering, the caller goes on to
 * begin that. */
bool rt_replace(const rt_reduction *r, const rt_plan *plan, const rt_recording *recording,
                rt_gathering **gathering, int *code);

/* Collective, once the replacements are set. Rank 0 gives the patterns of --only. False if memory
 * ran out. */
bool rt_replacement_start(const char *only);
void rt_replacement_finish(void);

/* The algorithm that made all the replaced sums, or NULL. */
const rt_own_algorithm *rt_sole_replacement(void);

#endif
