/* A hash table that numbers 64-bit keys: the first key gets the index 0, the next new one 1, and so
 * on. The caller keeps what belongs to the keys in an array with those indices, or has keyed.h do
 * that. Keys cannot be removed. Zero-initialise a map, and release it with rt_map_clear. */
#ifndef RT_BASE_MAP_H
#define RT_BASE_MAP_H

#include <roundtree/status.h>

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct rt_map {
    struct rt_map_slot *slots;
    size_t capacity; /* the number of slots: 0 or a power of two */
    size_t count;    /* the number of keys */
} rt_map;

#define RT_SCOPED_MAP __attribute__((cleanup(rt_map_clear))) rt_map

/* Whether the map has the key. If so, *index is its index. */
bool rt_map_find(const rt_map *map, uint64_t key, size_t *index);

/* Gives the index of `key`, and adds the key first if it is new. */
rt_status rt_map_intern(rt_map *map, uint64_t key, size_t *index);

void rt_map_clear(rt_map *map);

#endif
