/* Python's own frames, where the program is a Python interpreter. Nothing is linked for this. */
#ifndef RT_AUDIT_RUNTIME_RECORDING_PYTHON_H
#define RT_AUDIT_RUNTIME_RECORDING_PYTHON_H

#include "audit/preload/modules.h"

/* Whether the module is a Python interpreter from version 3.9 on. */
bool rt_is_python(const rt_module *module);

/* Makes rt_python_frames read this interpreter, which the calling thread is running in. The caller
 * holds the audit's lock. */
void rt_use_python(const rt_module *interpreter);

/* The texts stand while the thread stays inside these frames. */
typedef struct rt_python_frame {
    const char *file, *function;
    uintptr_t code; /* the same for two frames of one function */
    int line;
} rt_python_frame;

/* The calling thread's, innermost first. Reading them needs the interpreter's lock, so unless the
 * thread has that or `may_wait`, there are none. */
size_t rt_python_frames(bool may_wait, size_t most, rt_python_frame *frames);

#endif
