/* Allocation that reports through rt_status, and pointers released when they leave their scope. */
#ifndef RT_BASE_MEMORY_H
#define RT_BASE_MEMORY_H

#include "base/check.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdlib.h>

/* Some bytes and their number. The type does not say who owns them. */
typedef struct rt_buffer {
    char *memory;
    size_t bytes;
} rt_buffer;

/* Bytes that grow. Zero-initialise it, and release `memory` with free(). */
typedef struct rt_byte_list {
    char *memory;
    size_t bytes, capacity;
} rt_byte_list;

/* Zeroed memory for `count` items, or NULL with the error set. `count` may be 0. */
void *rt_allocate(size_t count, size_t size);
/* Like rt_allocate, but aligned to a cache line for the SIMD routines, and not zeroed. */
void *rt_allocate_aligned(size_t count, size_t size);

/* These take the address of a pointer of any type. The first two are behind RT_RESERVE and RT_TAKE.
 * rt_release frees the memory, and sets the pointer to NULL. */
bool rt_reserve(void *array_address, size_t *capacity, size_t needed, size_t size);
void *rt_take(void *pointer_address);
void rt_release(void *pointer_address);

/* Points `pointer` to `count` new, zeroed items of its type, and gives an rt_status. */
#define RT_NEW(pointer, count)                                                                     \
    (((pointer) = rt_allocate(count, sizeof *(pointer))) ? RT_OK : RT_FAILURE)
#define RT_NEW_ALIGNED(pointer, count)                                                             \
    (((pointer) = rt_allocate_aligned(count, sizeof *(pointer))) ? RT_OK : RT_FAILURE)

/* Makes room for `needed` items in a growing array, which may move. New items are not zeroed. */
#define RT_RESERVE(array, capacity, needed)                                                        \
    (rt_reserve(&(array), &(capacity), needed, sizeof *(array)) ? RT_OK : RT_FAILURE)

/* `RT_OWNED double *x = NULL;` is freed on every way out of its scope. To keep it, write `*result =
 * RT_TAKE(x);`, which gives the pointer and sets x to NULL. */
#define RT_OWNED __attribute__((cleanup(rt_release)))
#define RT_TAKE(pointer) rt_take(&(pointer))

/* For a type with a destructor of its own: `RT_OWNED_BY(rt_tree) *tree = NULL;` ends in
 * rt_tree_free. The type's header names the destructor with RT_DEFINE_RELEASE. */
#define RT_OWNED_BY(type) __attribute__((cleanup(type##_release))) type
#define RT_DEFINE_RELEASE(type, destroy)                                                           \
    static inline void type##_release(type **object) { /* NOLINT(bugprone-macro-parentheses) */    \
        if (*object)                                                                               \
            destroy(*object);                                                                      \
    }

#endif
