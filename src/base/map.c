#include "base/map.h"

#include "base/hash.h"
#include "base/memory.h"

struct rt_map_slot {
    uint64_t key;
    size_t ordinal; /* index + 1, so that zeroed memory is empty */
};

/* The slot that holds the key, or else the empty one where it belongs. At most half the slots are
 * in use, so the search ends. */
static struct rt_map_slot *slot_for(const rt_map *map, uint64_t key) {
    size_t mask = map->capacity - 1;
    size_t at = rt_mix(key) & mask;
    while (map->slots[at].ordinal && map->slots[at].key != key)
        at = (at + 1) & mask;
    return &map->slots[at];
}

static rt_status grow(rt_map *map) {
    rt_map grown = {.capacity = map->capacity ? 2 * map->capacity : 16, .count = map->count};
    RT_TRY(RT_NEW(grown.slots, grown.capacity));
    for (size_t i = 0; i < map->capacity; i++)
        if (map->slots[i].ordinal)
            *slot_for(&grown, map->slots[i].key) = map->slots[i];
    free(map->slots);
    *map = grown;
    return RT_OK;
}

bool rt_map_find(const rt_map *map, uint64_t key, size_t *index) {
    size_t ordinal = map->capacity ? slot_for(map, key)->ordinal : 0;
    *index = ordinal - 1;
    return ordinal != 0;
}

rt_status rt_map_intern(rt_map *map, uint64_t key, size_t *index) {
    if (2 * map->count >= map->capacity)
        RT_TRY(grow(map));
    struct rt_map_slot *slot = slot_for(map, key);
    if (!slot->ordinal)
        *slot = (struct rt_map_slot){key, ++map->count};
    *index = slot->ordinal - 1;
    return RT_OK;
}

void rt_map_clear(rt_map *map) {
    free(map->slots);
    *map = (rt_map){0};
}
