#include "audit/runtime/replacing/gather_memory.h"

#include "audit/runtime/audit.h"

static size_t bytes_pending;

/* Sink k has 2^k bytes, and exists only while calls use it. */
static struct sink {
    char *bytes;
    size_t users;
} sinks[sizeof(size_t) * CHAR_BIT];

static size_t sink_for(size_t size) {
    size_t k = 0;
    while (((size_t)1 << k) < size)
        k++;
    return k;
}

static char *join_sink(size_t size) {
    struct sink *sink = &sinks[sink_for(size)];
    if (sink->users == 0)
        sink->bytes = rt_allocate((size_t)1 << sink_for(size), 1);
    if (sink->bytes)
        sink->users++;
    return sink->bytes;
}

static void leave_sink(size_t size) {
    struct sink *sink = &sinks[sink_for(size)];
    if (--sink->users == 0)
        rt_release(&sink->bytes);
}

rt_gather_memory rt_take_gather_memory(size_t size, bool blocks) {
    rt_gather_memory memory = {.size = size};
    rt_audit_lock();
    if (blocks || bytes_pending == 0 || bytes_pending + size <= rt_audit.most_gathered_bytes)
        memory.bytes = rt_allocate(size, 1);
    memory.is_counted = memory.bytes && !blocks;
    memory.is_sink = !memory.bytes;
    if (memory.is_counted)
        bytes_pending += size;
    if (memory.is_sink) {
        memory.bytes = join_sink(size);
        rt_audit.reached_gather_limit = true;
    }
    rt_audit_unlock();
    return memory;
}

void rt_return_gather_memory(rt_gather_memory memory) {
    rt_audit_lock();
    if (memory.is_counted)
        bytes_pending -= memory.size;
    if (memory.is_sink)
        leave_sink(memory.size);
    else
        free(memory.bytes);
    rt_audit_unlock();
}
