/* Call paths as frames in the spool. The callers hold the audit's lock. */
#ifndef RT_AUDIT_RUNTIME_RECORDING_FRAMES_H
#define RT_AUDIT_RUNTIME_RECORDING_FRAMES_H

#include "audit/runtime/recording/python.h"
#include "audit/runtime/recording/unwind.h"

/* Each returns the key of the path `inner` (0 for none) with these frames outside it. A function
 * stands once, at its innermost frame, so that a recursion makes few paths. */
uint64_t rt_add_native_frames(const rt_unwound_frame *frames, const rt_module *modules,
                              size_t count);
uint64_t rt_add_python_frames(uint64_t inner, const rt_python_frame *frames, size_t count);

void rt_frames_finish(void);

#endif
