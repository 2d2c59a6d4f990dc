#include "base/memory.h"

#include <stdint.h>
#include <string.h>

enum { CACHE_LINE = 64 };

static void *reported(void *memory, size_t count, size_t size) {
    if (!memory)
        rt_set_error("out of memory: could not allocate %zu items of %zu bytes", count, size);
    return memory;
}

void *rt_allocate(size_t count, size_t size) {
    return reported(calloc(count ? count : 1, size), count, size);
}

void *rt_allocate_aligned(size_t count, size_t size) {
    void *memory = NULL;
    if (count <= SIZE_MAX / 2 / size)
        memory = aligned_alloc(CACHE_LINE, (count * size / CACHE_LINE + 1) * CACHE_LINE);
    return reported(memory, count, size);
}

bool rt_reserve(void *array_address, size_t *capacity, size_t needed, size_t size) {
    if (needed <= *capacity)
        return true;
    size_t count = RT_MAX(needed, 2 * *capacity + 8);
    void *array;
    memcpy(&array, array_address, sizeof array);
    array = reported(reallocarray(array, count, size), count, size);
    if (!array)
        return false;
    memcpy(array_address, &array, sizeof array);
    *capacity = count;
    return true;
}

void *rt_take(void *pointer_address) {
    void *pointer;
    void *const null = NULL;
    memcpy(&pointer, pointer_address, sizeof pointer);
    memcpy(pointer_address, &null, sizeof null);
    return pointer;
}

void rt_release(void *pointer_address) {
    free(rt_take(pointer_address));
}
