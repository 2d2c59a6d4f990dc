/* Python's own frames, where the program is a Python interpreter. Nothing is linked for this. */
#ifndef RT_AUDIT_RUNTIME_RECORDING_PYTHON_H
#define RT_AUDIT_RUNTIME_RECORDING_PYTHON_H

#include "audit/preload/modules.h"

/* Whether the module is a Python interpreter from version 3.9 on. */
bool rt_is_python(const rt_module *module);

bool rt_is_mpi4py(const rt_module *module);

/* Whether an MPI_Comm_dup from this address is the start of mpi4py's lower-case reductions. Those
 * send objects from rank to rank, on a duplicate that mpi4py makes at the first of them. It makes
 * that one while it holds the interpreter's lock, which it lets go for the program's own Dup. */
bool rt_starts_object_reductions(uintptr_t caller);

/* Makes rt_python_frames read this interpreter, which the calling thread is running in. The caller
 * holds the audit's lock. */
void rt_use_python(const rt_module *interpreter);

/* The strings belong to Python, and are valid for as long as the thread stays inside the frame. */
typedef struct rt_python_frame {
    const char *file, *function;
    uintptr_t code; /* the same for two frames of one function */
    int line;
} rt_python_frame;

/* Fills in the calling thread's frames, innermost first, and returns their number. Reading them
 * needs the interpreter's lock, so it returns 0 unless the thread holds that lock or `may_wait` for
 * it. */
size_t rt_python_frames(bool may_wait, size_t most, rt_python_frame *frames);

#endif
