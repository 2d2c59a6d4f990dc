/* Finding the call path of a reduction: the chain of functions that led to it.
 *
 * Unwinding the stack takes microseconds, which is longer than a short allreduce. So we unwind each
 * path once, and cache it together with the places on the stack where its return addresses stood.
 * To know the path again, it is enough to read those few words.
 *
 * Say that main calls solve and check, and both call dot, which calls MPI:
 *
 *     place on the stack     first path            second path
 *     +96                    return into main      return into main
 *     +40                    return into solve     return into check
 *      0                     return into dot       return into dot
 *
 * 1. We hash the thread, the stack pointer, and the address in dot from which MPI was called. That
 *    finds the first path in the cache.
 * 2. We compare the words at +40 and +96 with that path's. If all are equal, we are done.
 * 3. If one differs, as +40 does for the second path, we mix its index and the word that we found
 *    into the hash. That finds the next path to try, which is compared from the next word on.
 * 4. If the cache has nothing under a hash, we unwind the stack, and store the new path under it.
 *
 * The cache is thus a decision tree, kept in a hash table. It is emptied when it is full, and when
 * the job unloads a module.
 *
 * Only compiled frames are cached. A Python script's frames are read from the interpreter at every
 * call. A path is unwound every time if one of its return addresses is not on the stack. */
#ifndef RT_AUDIT_RUNTIME_RECORDING_PATHS_H
#define RT_AUDIT_RUNTIME_RECORDING_PATHS_H

#include "audit/runtime/audit.h"

/* The default and the upper limit of ROUNDTREE_FRAMES. */
enum { RT_MOST_PATH_FRAMES = 40 };

/* Returns the key by which the spool knows the path, and stores the path there if it is new. `call`
 * must be a call that this thread is still in. */
uint64_t rt_path_of(rt_call_mark call);

void rt_paths_finish(void);

#endif
