#include "audit/runtime/recording/python.h"

#include "base/check.h"

#include <string.h>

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

static const struct {
    void *function;
    const char *name;
} needed[] = {{&py.get_back, "PyFrame_GetBack"},
              {&py.is_initialized, "Py_IsInitialized"},
              {&py.holds_lock, "PyGILState_Check"},
              {&py.thread_state, "PyGILState_GetThisThreadState"},
              {&py.take_lock, "PyGILState_Ensure"},
              {&py.give_lock, "PyGILState_Release"},
              {&py.get_frame, "PyEval_GetFrame"},
              {&py.get_code, "PyFrame_GetCode"},
              {&py.get_attribute, "PyObject_GetAttrString"},
              {&py.get_line, "PyFrame_GetLineNumber"},
              {&py.as_utf8, "PyUnicode_AsUTF8"},
              {&py.retain, "Py_IncRef"},
              {&py.release, "Py_DecRef"},
              {&py.fetch_error, "PyErr_Fetch"},
              {&py.restore_error, "PyErr_Restore"}};

bool rt_is_python(const rt_module *module) {
    for (size_t i = 0; i < RT_LENGTH(needed); i++)
        if (!rt_module_definition(module, needed[i].name))
            return false;
    return true;
}

bool rt_is_mpi4py(const rt_module *module) {
    return strstr(module->path, "/mpi4py/") != NULL;
}

bool rt_starts_object_reductions(uintptr_t caller) {
    rt_module module;
    if (!rt_module_of(caller, &module) || !rt_is_mpi4py(&module))
        return false;
    for (size_t i = 0; rt_module_at(i, &module); i++) {
        if (!rt_is_python(&module))
            continue;
        int (*holds_lock)(void);
        uintptr_t address = rt_module_definition(&module, "PyGILState_Check");
        memcpy(&holds_lock, &address, sizeof address);
        return holds_lock();
    }
    return false;
}

/* Another thread may be using the functions, so they are written only if they have changed. */
void rt_use_python(const rt_module *interpreter) {
    for (size_t i = 0; i < RT_LENGTH(needed); i++) {
        uintptr_t address = rt_module_definition(interpreter, needed[i].name);
        if (memcmp(needed[i].function, &address, sizeof address) != 0)
            memcpy(needed[i].function, &address, sizeof address);
    }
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
