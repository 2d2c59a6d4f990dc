#include "base/keyed.h"

#include "base/memory.h"

#include <string.h>

void *rt_keyed_find(const rt_keyed *keyed, uint64_t key) {
    size_t index;
    return rt_map_find(&keyed->index_of, key, &index) ? rt_keyed_at(keyed, index) : NULL;
}

void *rt_keyed_intern(rt_keyed *keyed, uint64_t key) {
    size_t index;
    if (!rt_reserve(&keyed->items, &keyed->capacity, keyed->count + 1, keyed->item_size) ||
        rt_map_intern(&keyed->index_of, key, &index) != RT_OK)
        return NULL;
    void *item = rt_keyed_at(keyed, index);
    if (index == keyed->count) {
        keyed->count++;
        memcpy(memset(item, 0, keyed->item_size), &key, sizeof key);
    }
    return item;
}

void rt_keyed_clear(rt_keyed *keyed) {
    free(keyed->items);
    rt_map_clear(&keyed->index_of);
    *keyed = (rt_keyed){.item_size = keyed->item_size};
}
