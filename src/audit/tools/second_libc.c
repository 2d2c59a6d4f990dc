#include "audit/tools/second_libc.h"

#include "base/text.h"
#include "result/record.h"

#include <dlfcn.h>
#include <errno.h>
#include <locale.h>
#include <pthread.h>
#include <stdatomic.h>
#include <unistd.h>

/* Our C library did not start this thread, so it has not set up the thread's character tables. */
void rt_prepare_thread_for_tools(void) {
    if (RT_TOOLS_ARE_ISOLATED)
        uselocale(LC_GLOBAL_LOCALE);
}

#if RT_TOOLS_ARE_ISOLATED

/* Our C library starts out with the job's array of variables, which the job may move or free, and
 * which we must not edit. */
__attribute__((constructor)) static void copy_environment(void) {
    static rt_texts copy;
    for (char **variable = environ; variable && *variable; variable++)
        rt_add_text(&copy, *variable);
    environ = NULL;
    if (RT_RESERVE(copy.items, copy.capacity, copy.count + 1) != RT_OK)
        return;
    copy.items[copy.count] = NULL;
    environ = copy.items;
}

/* The functions below take the place of the C library's for the tools' libraries, since this one
 * is searched first among them. The job cannot see them. */
#define REPLACEMENT __attribute__((visibility("default")))
/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): glibc's names are reserved */

/* libdw would load a client for debuginfod servers, and hwloc the drivers of every device. We need
 * neither, and a job should not have to survive their constructors. Demangling needs libstdc++. */
REPLACEMENT void *dlopen(const char *file, int mode) {
    void *(*real_dlopen)(const char *, int);
    *(void **)&real_dlopen = dlsym(RTLD_NEXT, "dlopen");
    return file && rt_after_prefix(file, "libstdc++.") ? real_dlopen(file, mode) : NULL;
}

/* Each copy of the C library hands out keys from 0, but both keep a thread's values in one place.
 * So a key of ours would read and overwrite the job's data, unless we keep the values ourselves. */
enum { MOST_KEYS = 32 };
static _Thread_local const void *values_of_keys[MOST_KEYS];

REPLACEMENT int pthread_key_create(pthread_key_t *key, void (*destructor)(void *)) {
    static atomic_uint used;
    (void)destructor;
    *key = used++;
    return *key < MOST_KEYS ? 0 : EAGAIN;
}

REPLACEMENT int pthread_key_delete(pthread_key_t key) {
    return key < MOST_KEYS ? 0 : EINVAL;
}

REPLACEMENT void *pthread_getspecific(pthread_key_t key) {
    return key < MOST_KEYS ? (void *)values_of_keys[key] : NULL;
}

REPLACEMENT int pthread_setspecific(pthread_key_t key, const void *value) {
    if (key >= MOST_KEYS)
        return EINVAL;
    values_of_keys[key] = value;
    return 0;
}

/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
#endif
