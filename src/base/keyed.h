/* A growing array of structs that each start with a uint64_t key, by which they are found. */
#ifndef RT_BASE_KEYED_H
#define RT_BASE_KEYED_H

#include "base/map.h"

/* Start one with RT_KEYED(type). Items stand in the order in which they were added, and adding one
 * may move the others in memory. */
typedef struct rt_keyed {
    size_t item_size;
    char *items;
    size_t count, capacity;
    rt_map index_of;
} rt_keyed;

#define RT_KEYED(type) ((rt_keyed){.item_size = sizeof(type)})
#define RT_SCOPED_KEYED __attribute__((cleanup(rt_keyed_clear))) rt_keyed

static inline void *rt_keyed_at(const rt_keyed *keyed, size_t index) {
    return keyed->items + index * keyed->item_size;
}

/* The item with this key, or NULL if there is none. */
void *rt_keyed_find(const rt_keyed *keyed, uint64_t key);

/* Finds the item, or adds one that is zero but for its key. NULL if memory runs out. */
void *rt_keyed_intern(rt_keyed *keyed, uint64_t key);

/* rt_keyed_intern for RT_TRY: it sets `pointer`, and gives an rt_status. */
#define RT_INTERN(pointer, keyed, key)                                                             \
    (((pointer) = rt_keyed_intern(keyed, key)) ? RT_OK : RT_FAILURE)

/* Frees the array, but nothing that its items point to. It can then be filled again. */
void rt_keyed_clear(rt_keyed *keyed);

#endif
