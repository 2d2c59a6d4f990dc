#include "audit/runtime/sites.h"

#include "base/hash.h"
#include "base/map.h"

#include <link.h>
#include <unistd.h>

/* A site whose count keeps changing must not use up the table for all the others. */
enum { SLOTS = 2 * RT_SPOOL_SITES, MOST_SIZES_OF_A_SITE = 64 };

static rt_local_site locals[SLOTS];
static rt_map size_of;

typedef struct location {
    uintptr_t address, base;
    const char *path;
} location;

static int find_module(struct dl_phdr_info *object, size_t size, void *context) {
    (void)size;
    location *where = context;
    for (size_t i = 0; i < object->dlpi_phnum; i++) {
        const ElfW(Phdr) *segment = &object->dlpi_phdr[i];
        if (segment->p_type == PT_LOAD &&
            where->address - object->dlpi_addr - segment->p_vaddr < segment->p_memsz) {
            *where = (location){where->address, object->dlpi_addr, object->dlpi_name};
            return 1;
        }
    }
    return 0;
}

/* Returns where the module's path starts among the names, or -1 if there is no room. */
static long intern_module(const char *loaded_as) {
    char resolved[PATH_MAX];
    const char *path =
        realpath(*loaded_as ? loaded_as : "/proc/self/exe", resolved) ? resolved : loaded_as;
    rt_spool_tables *tables = rt_audit.tables;
    size_t at = 0;
    while (at < tables->header.name_bytes && strcmp(tables->names + at, path) != 0)
        at += strlen(tables->names + at) + 1;
    if (at + strlen(path) >= RT_SPOOL_NAME_BYTES)
        return -1;
    memcpy(tables->names + at, path, strlen(path) + 1);
    tables->header.name_bytes =
        RT_MAX(tables->header.name_bytes, (uint32_t)(at + strlen(path) + 1));
    return (long)at;
}

static __attribute__((noinline)) rt_local_site *add_site(rt_local_site *local, const void *address,
                                                         uint64_t kind, const rt_call *call) {
    rt_spool_tables *tables = rt_audit.tables;
    location where = {(uintptr_t)address, 0, "(generated code)"};
    if (tables->header.site_count == RT_SPOOL_SITES)
        return NULL;
    dl_iterate_phdr(find_module, &where);
    long module = intern_module(where.path);
    if (module < 0)
        return NULL;
    /* By the file's name alone, since a program may be copied to a different folder on each host.
     */
    const char *path = tables->names + module;
    uint64_t key = rt_hash_text(rt_hash(kind, where.address - where.base),
                                strrchr(path, '/') ? strrchr(path, '/') : path);
    rt_site *site = &tables->sites[tables->header.site_count];
    *site = (rt_site){.key = key,
                      .offset = where.address - where.base,
                      .module = (uint32_t)module,
                      .ranks = (uint32_t)call->ranks,
                      .collective = (uint8_t)call->collective,
                      .format = (uint8_t)call->format,
                      .is_complex = call->is_complex};
    atomic_signal_fence(memory_order_seq_cst);
    tables->header.site_count++;
    *local = (rt_local_site){.address = address, .kind = kind, .site = site};
    return local;
}

rt_local_site *rt_site_at(const void *address, const rt_call *call) {
    uint64_t kind = (uint64_t)call->ranks << 8 | (uint64_t)call->collective << 2 |
                    (uint64_t)call->format << 1 | call->is_complex;
    size_t slot = (((uintptr_t)address ^ kind << 24) * UINT64_C(0x9e3779b97f4a7c15) >> 40) % SLOTS;
    for (; locals[slot].site; slot = (slot + 1) % SLOTS)
        if (locals[slot].address == address && locals[slot].kind == kind)
            return &locals[slot];
    return add_site(&locals[slot], address, kind, call);
}

static __attribute__((noinline)) rt_message_size *find_size(rt_local_site *local, uint64_t count) {
    rt_spool_tables *tables = rt_audit.tables;
    uint64_t site = (uint64_t)(local->site - tables->sites);
    size_t index;
    if (rt_map_find(&size_of, rt_hash(site, count), &index))
        return &tables->sizes[index];
    if (local->size_count == MOST_SIZES_OF_A_SITE || tables->header.size_count == RT_SPOOL_SIZES ||
        rt_map_intern(&size_of, rt_hash(site, count), &index) != RT_OK)
        return NULL;
    tables->sizes[index] = (rt_message_size){.count = count, .site = site};
    tables->header.size_count++;
    local->size_count++;
    return &tables->sizes[index];
}

bool rt_site_count_call(rt_local_site *local, uint64_t count) {
    local->site->calls++;
    if (!local->latest_size || local->latest_size->count != count)
        local->latest_size = find_size(local, count);
    return local->latest_size && local->latest_size->calls++ == 0;
}

void rt_sites_finish(void) {
    for (size_t slot = 0; slot < SLOTS; slot++)
        if (locals[slot].site) /* or untouched pages would be brought in */
            locals[slot] = (rt_local_site){0};
    rt_map_clear(&size_of);
}
