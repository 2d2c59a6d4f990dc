/* A hash table from 64-bit keys to indices. Zero-initialise it; release it with rt_map_clear. */
#ifndef RT_BASE_MAP_H
#define RT_BASE_MAP_H

#include <roundtree/status.h>

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef struct rt_map {
    struct rt_map_slot *slots;
    size_t capacity, size;
} rt_map;

#define RT_SCOPED_MAP __attribute__((cleanup(rt_map_clear))) rt_map

bool rt_map_find(const rt_map *map, uint64_t key, size_t *index);

/* Gives the index of `key`. Keys are numbered 0, 1, 2... in the order of their first coming. */
rt_status rt_map_intern(rt_map *map, uint64_t key, size_t *index);

void rt_map_clear(rt_map *map);

#endif
