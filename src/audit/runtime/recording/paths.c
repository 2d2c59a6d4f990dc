#include "audit/runtime/recording/paths.h"

#include "audit/runtime/recording/frames.h"

#include <errno.h>

enum { SLOT_BITS = 14, SLOTS = 1 << SLOT_BITS, MOST_CHECKS = 1 << 17 /* 2 MB */ };

/* One return address of a path, and where it stands. */
typedef struct check {
    uintptr_t height; /* in bytes above the stack pointer of the MPI call */
    uintptr_t address;
} check;

typedef struct known_path {
    uint64_t lookup;      /* the hash under which it is stored; 0 in an empty slot */
    uint64_t key;         /* of its compiled frames in the spool */
    uint32_t first_check; /* an index into `checks`; they go from the innermost frame outwards */
    uint16_t check_count;
    bool in_python, from_mpi4py; /* Python's frames are not cached, and are read at every call */
} known_path;

static known_path known[SLOTS];
static check checks[MOST_CHECKS];
static size_t known_count, check_count;
static unsigned unloadings_seen;

static uint64_t next_lookup(uint64_t lookup, uint64_t word) {
    return ((lookup ^ lookup >> 29 ^ word) * UINT64_C(0x9e3779b97f4a7c15)) | 1;
}

static known_path *slot_for(uint64_t lookup) {
    size_t slot = lookup >> (64 - SLOT_BITS);
    while (known[slot].lookup && known[slot].lookup != lookup)
        slot = (slot + 1) % SLOTS;
    return &known[slot];
}

static __attribute__((no_sanitize("address"))) uintptr_t word_at(rt_call_mark call,
                                                                 const check *c) {
    return *(const uintptr_t *)(call.position + c->height); /* NOLINT(performance-no-int-to-ptr) */
}

/* Returns NULL if the path is not cached, and *lookup is then the hash to store it under.
 *
 * It is safe to read each word, since the words before it have shown that its frame exists. Only a
 * frame of varying size can mislead us, if an older path's addresses are still lying in it. */
static const known_path *recall(rt_call_mark call, uint64_t *lookup) {
    for (size_t i = 0;; i++) {
        const known_path *path = slot_for(*lookup);
        if (!path->lookup)
            return NULL;
        const check *c = &checks[path->first_check];
        while (i < path->check_count && word_at(call, &c[i]) == c[i].address)
            i++;
        if (i >= path->check_count)
            return path;
        *lookup = next_lookup(next_lookup(*lookup, i), word_at(call, &c[i]));
    }
}

static __attribute__((noinline)) void forget_all(void) {
    for (size_t slot = 0; known_count > 0 && slot < SLOTS; slot++)
        if (known[slot].lookup) /* a write would make an untouched page take memory */
            known[slot].lookup = 0;
    known_count = check_count = 0;
}

/* The first frame needs no check, as its address is part of the hash. A path is not cached if one
 * of its return addresses was not found on the stack. */
static void remember(rt_call_mark call, known_path path, const rt_unwound_frame *frames,
                     size_t count) {
    for (size_t i = 1; i < count; i++)
        if (!frames[i].slot)
            return;
    if (2 * known_count == SLOTS || check_count + count > MOST_CHECKS) {
        forget_all();
        return;
    }
    path.first_check = (uint32_t)check_count;
    path.check_count = (uint16_t)(count - 1);
    for (size_t i = 1; i < count; i++)
        checks[check_count++] =
            (check){(uintptr_t)frames[i].slot - call.position, frames[i].address};
    known_count++;
    *slot_for(path.lookup) = path;
}

/* Unwinds the stack, and caches the path. It stops at a Python interpreter and leaves mpi4py's
 * frames out, since those say nothing of the script. */
static __attribute__((noinline)) known_path discover(rt_call_mark call, uint64_t lookup) {
    int saved_errno = errno;
    RT_OWNED rt_unwound_frame *frames = NULL; /* the program may be on a coroutine's small stack */
    RT_OWNED rt_module *modules = NULL;
    if (RT_NEW(frames, RT_MOST_UNWOUND) != RT_OK || RT_NEW(modules, RT_MOST_UNWOUND) != RT_OK)
        return (known_path){0};
    size_t count = rt_unwind(call.caller, rt_audit.path_frames > 1 ? RT_MOST_UNWOUND : 1, frames);
    known_path path = {.lookup = lookup};
    size_t native = 0;
    for (; native < count; native++) {
        if (!rt_module_of(frames[native].address, &modules[native]))
            modules[native] = (rt_module){.path = "(generated code)"};
        path.in_python = native > 0 && rt_is_python(&modules[native]) && !rt_is_python(&modules[0]);
        if (path.in_python)
            break;
    }
    path.from_mpi4py = path.in_python && rt_is_mpi4py(&modules[0]);
    rt_audit_lock();
    if (path.in_python)
        rt_use_python(&modules[native]);
    if (path.from_mpi4py && !rt_audit.job->uses_mpi4py)
        rt_audit.job->uses_mpi4py = RT_MPI4PY_BUFFERS;
    path.key = rt_add_native_frames(frames, modules, path.from_mpi4py ? 0 : native);
    remember(call, path, frames, native + path.in_python);
    rt_audit_unlock();
    errno = saved_errno;
    return path;
}

/* mpi4py has just let go of the interpreter's lock, so taking it again can block no more than the
 * program could have by itself. */
static __attribute__((noinline)) uint64_t extend_into_python(known_path path) {
    RT_OWNED rt_python_frame *frames = malloc(RT_MOST_UNWOUND * sizeof *frames);
    size_t count = frames ? rt_python_frames(path.from_mpi4py, RT_MOST_UNWOUND, frames) : 0;
    rt_audit_lock();
    uint64_t key = rt_add_python_frames(path.key, frames, count);
    rt_audit_unlock();
    return key;
}

uint64_t rt_path_of(rt_call_mark call) {
    if (rt_audit.records_nothing && !rt_audit.has_only) /* nobody would read it */
        return 0;
    /* Another thread may later have a shorter stack at the same place, so paths are not shared. */
    uint64_t lookup = next_lookup(next_lookup(pthread_self(), call.position), call.caller);
    rt_audit_lock();
    /* The next module may be loaded at the addresses of one that was unloaded. */
    if (unloadings_seen != *rt_audit.unloadings) {
        unloadings_seen = *rt_audit.unloadings;
        forget_all();
    }
    const known_path *found = recall(call, &lookup);
    known_path path = found ? *found : (known_path){0};
    rt_audit_unlock();
    if (!found)
        path = discover(call, lookup);
    return path.in_python ? extend_into_python(path) : path.key;
}

void rt_paths_finish(void) {
    forget_all();
    rt_frames_finish();
}
