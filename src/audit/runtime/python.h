/* Python's own frames, where the program is a Python interpreter. Nothing is linked for this. */
#ifndef RT_AUDIT_RUNTIME_PYTHON_H
#define RT_AUDIT_RUNTIME_PYTHON_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* An address in the interpreter's module; 0 if the process has none from version 3.9 on. */
uintptr_t rt_python_interpreter(void);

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
