/* The memory into which --replace gathers inputs, with one limit over all the pending calls.
 *
 * A rank that has reached the limit must still take part in the allgather, since the other ranks
 * cannot know. It gathers into a sink: a buffer that all such calls share, and that nobody reads.
 */
#ifndef RT_AUDIT_RUNTIME_REPLACING_GATHER_MEMORY_H
#define RT_AUDIT_RUNTIME_REPLACING_GATHER_MEMORY_H

#include <stdbool.h>
#include <stddef.h>

typedef struct rt_gather_memory {
    char *bytes; /* NULL if there was none at all */
    size_t size;
    bool is_sink;
    bool is_counted; /* whether it counts towards the limit */
} rt_gather_memory;

/* A blocking call gives its memory back at once, so the limit does not apply to it. Nor does it to
 * a call that has no other pending beside it. */
rt_gather_memory rt_take_gather_memory(size_t size, bool blocks);
void rt_return_gather_memory(rt_gather_memory memory);

#endif
