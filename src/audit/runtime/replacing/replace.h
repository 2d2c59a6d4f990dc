/* Making a job's sums as --replace asks. There are two ways to do it.
 *
 * A blocking allreduce, reduce or reduce_scatter runs one of our own algorithms instead of the
 * library's, with messages on the audit's communicator. Every other call gathers all the ranks'
 * inputs and adds them up locally; gathering.h says why. */
#ifndef RT_AUDIT_RUNTIME_REPLACING_REPLACE_H
#define RT_AUDIT_RUNTIME_REPLACING_REPLACE_H

#include "audit/runtime/replacing/gathering.h"

/* Returns true if it has made the call, and `code` is then the result for the program. Otherwise
 * the library must make it. If this has set *gathering, the caller must call rt_gathering_begin
 * after the library. */
bool rt_replace(const rt_reduction *r, const rt_plan *plan, const rt_recording *recording,
                rt_gathering **gathering, int *code);

/* Collective, once rt_audit has the replacements. `only` has the patterns of --only on rank 0, and
 * is NULL elsewhere. Returns false if memory ran out. */
bool rt_replacement_start(const char *only);
void rt_replacement_finish(void);

/* If one of our algorithms made all the replaced sums, this returns it; otherwise NULL. */
const rt_own_algorithm *rt_sole_replacement(void);

#endif
