/* The call path of a reduction, without unwinding the stack each time.
 *
 * A path is remembered with the places on the stack that hold its return addresses. A later call
 * from the same address and stack position has that path if those places hold the same addresses.
 * Where one differs, it and what is there lead to the next path to try. */
#ifndef RT_AUDIT_RUNTIME_RECORDING_PATHS_H
#define RT_AUDIT_RUNTIME_RECORDING_PATHS_H

#include "audit/runtime/audit.h"

enum { RT_MOST_PATH_FRAMES = 40 };

/* The key of the path's outermost frame in the spool. The call must be one that this thread is in.
 */
uint64_t rt_path_of(rt_call_mark call);

void rt_paths_finish(void);

#endif
