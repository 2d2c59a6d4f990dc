/* Gives each call path a short name that tells it from the others.
 *
 * Suppose that `solve` and `monitor` both call `dot`, which calls MPI. The two names are
 *
 *     solve (cg.c:40) → dot
 *     monitor (log.c:12) → dot
 *
 * So a name leads with a frame that no other path has, the user's own if there is one, and ends
 * with the function that calls MPI. Where two paths would get one name, both get more detail until
 * they differ. */
#ifndef RT_AUDIT_ANALYSIS_NAMES_H
#define RT_AUDIT_ANALYSIS_NAMES_H

#include "audit/analysis/stacks.h"

/* Sets each path's `name`. The stacks must have been resolved. */
rt_status rt_name_paths(const rt_wanted_path *paths, size_t count);

#endif
