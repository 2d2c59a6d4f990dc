#include "audit/runtime/python.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdatomic.h>

typedef struct object object;

/* Python's stable functions. Those from get_back to get_attribute return new references. */
static struct {
    int (*is_initialized)(void);
    int (*holds_lock)(void);
    void *(*thread_state)(void);
    int (*take_lock)(void);
    void (*give_lock)(int);
    object *(*get_frame)(void);
    object *(*get_back)(object *);
    object *(*get_code)(object *);
    object *(*get_attribute)(object *, const char *);
    int (*get_line)(object *);
    const char *(*as_utf8)(object *);
    void (*retain)(object *);
    void (*release)(object *);
    void (*fetch_error)(object **, object **, object **);
    void (*restore_error)(object *, object *, object *);
} py;

static bool bind(void *function, const char *name) {
    return (*(void **)function = dlsym(RTLD_DEFAULT, name)) != NULL;
}

static atomic_uintptr_t interpreter;

static void find_interpreter(void) {
    if (bind(&py.get_back, "PyFrame_GetBack") && bind(&py.is_initialized, "Py_IsInitialized") &&
        bind(&py.holds_lock, "PyGILState_Check") &&
        bind(&py.thread_state, "PyGILState_GetThisThreadState") &&
        bind(&py.take_lock, "PyGILState_Ensure") && bind(&py.give_lock, "PyGILState_Release") &&
        bind(&py.get_frame, "PyEval_GetFrame") && bind(&py.get_code, "PyFrame_GetCode") &&
        bind(&py.get_attribute, "PyObject_GetAttrString") &&
        bind(&py.get_line, "PyFrame_GetLineNumber") && bind(&py.as_utf8, "PyUnicode_AsUTF8") &&
        bind(&py.retain, "Py_IncRef") && bind(&py.release, "Py_DecRef") &&
        bind(&py.fetch_error, "PyErr_Fetch") && bind(&py.restore_error, "PyErr_Restore"))
        interpreter = (uintptr_t)py.get_frame;
}

uintptr_t rt_python_interpreter(void) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    pthread_once(&once, find_interpreter);
    return interpreter;
}

/* The code object keeps the string, and the frame keeps that. */
static const char *text_of(object *code, const char *attribute) {
    object *string = py.get_attribute(code, attribute);
    const char *text = string ? py.as_utf8(string) : NULL;
    py.release(string);
    return text ? text : "?";
}

size_t rt_python_frames(bool may_wait, size_t most, rt_python_frame *frames) {
    if (!py.is_initialized() || !py.thread_state() || !(may_wait || py.holds_lock()))
        return 0;
    int lock = py.take_lock();
    object *error[3];
    py.fetch_error(&error[0], &error[1], &error[2]);
    size_t count = 0;
    object *frame = py.get_frame();
    py.retain(frame);
    while (frame && count < most) {
        object *code = py.get_code(frame);
        object *back = py.get_back(frame);
        frames[count++] = (rt_python_frame){text_of(code, "co_filename"), text_of(code, "co_name"),
                                            (uintptr_t)code, py.get_line(frame)};
        py.release(code);
        py.release(frame);
        frame = back;
    }
    py.release(frame);
    py.restore_error(error[0], error[1], error[2]);
    py.give_lock(lock);
    return count;
}
