/* Storing call paths in the spool. The callers hold the audit's lock.
 *
 * Each stored frame points to the one that it called, so paths that end alike share their frames. A
 * frame's key is a hash of that inner frame's key, its module's file name and its offset. It is the
 * same on every rank, and the key of a path is the key of its outermost frame. */
#ifndef RT_AUDIT_RUNTIME_RECORDING_FRAMES_H
#define RT_AUDIT_RUNTIME_RECORDING_FRAMES_H

#include "audit/runtime/recording/python.h"
#include "audit/runtime/recording/unwind.h"

/* Both take frames from the innermost outwards, and return the key of the whole path. Python's
 * frames go outside the path `inner`, which may be 0. A recursive function appears only once, at
 * its innermost frame, so that a recursion does not make a new site for each depth. */
uint64_t rt_add_native_frames(const rt_unwound_frame *frames, const rt_module *modules,
                              size_t count);
uint64_t rt_add_python_frames(uint64_t inner, const rt_python_frame *frames, size_t count);

void rt_frames_finish(void);

#endif
