#include "audit/runtime/recording/sites.h"

#include "audit/runtime/recording/spool_writer.h"
#include "base/hash.h"
#include "base/keyed.h"

/* A site whose element count keeps changing must not use up the table for all the others. */
enum { MOST_SITES = 8192, SLOTS = 2 * MOST_SITES, MOST_SIZES = 16384, MOST_SIZES_OF_A_SITE = 64 };

typedef struct known_size {
    uint64_t key;
    rt_size_entry *entry;
} known_size;

static rt_local_site locals[SLOTS];
static size_t site_count;
static rt_keyed sizes = {.item_size = sizeof(known_size)};

static __attribute__((noinline)) rt_local_site *add_site(rt_local_site *local, uint64_t path,
                                                         rt_site_kind kind, uint64_t kind_bits) {
    const rt_site_entry site = {.key = rt_hash(path, kind_bits),
                                .path = path,
                                .kind = kind,
                                .sequence = rt_audit.sequence,
                                .callers = 1};
    if (site_count == MOST_SITES)
        return NULL;
    *local = (rt_local_site){
        .path = path, .kind = kind_bits, .site = rt_spool_add(RT_SITE_ENTRY, &site)};
    site_count++;
    return local->site ? local : NULL;
}

rt_local_site *rt_site_at(uint64_t path, rt_site_kind kind) {
    uint64_t bits = (uint64_t)kind.ranks << 32 | (uint64_t)kind.collective << 24 |
                    (uint64_t)kind.number << 16 | (uint64_t)kind.flags << 8 | kind.skipped;
    size_t slot = ((path ^ bits) * UINT64_C(0x9e3779b97f4a7c15) >> 40) % SLOTS;
    for (; locals[slot].site; slot = (slot + 1) % SLOTS)
        if (locals[slot].path == path && locals[slot].kind == bits)
            return &locals[slot];
    return add_site(&locals[slot], path, kind, bits);
}

__attribute__((noinline)) bool rt_add_details(rt_local_site *local, const char *datatype) {
    rt_details_entry details = {.key = local->site->key};
    memcpy(details.datatype, datatype, strnlen(datatype, sizeof details.datatype - 1));
    local->details = rt_spool_add(RT_DETAILS_ENTRY, &details);
    return local->details != NULL;
}

static __attribute__((noinline)) rt_size_entry *find_size(rt_local_site *local, uint64_t elements) {
    uint64_t key = rt_hash(local->site->key, elements);
    known_size *size = rt_keyed_find(&sizes, key);
    if (size)
        return size->entry;
    if (local->size_count == MOST_SIZES_OF_A_SITE || sizes.count == MOST_SIZES ||
        RT_INTERN(size, &sizes, key) != RT_OK)
        return NULL;
    local->size_count++;
    return size->entry =
               rt_spool_add(RT_SIZE_ENTRY, &(rt_size_entry){key, local->site->key, elements, 0});
}

bool rt_site_count_call(rt_local_site *local, uint64_t elements) {
    local->site->calls++;
    if (!local->latest_size || local->latest_size->count != elements)
        local->latest_size = find_size(local, elements);
    return local->latest_size && local->latest_size->calls++ == 0;
}

__attribute__((noinline)) void rt_count_skipped(rt_skip_reason reason, uint64_t path) {
    rt_audit_lock();
    rt_audit.job->skipped[reason]++;
    rt_local_site *local =
        path ? rt_site_at(path, (rt_site_kind){.skipped = (uint8_t)reason}) : NULL;
    if (local)
        local->site->calls++;
    else if (path && reason != RT_NO_ROOM)
        rt_audit.job->skipped[RT_NO_ROOM]++;
    rt_audit_unlock();
}

void rt_sites_finish(void) {
    for (size_t slot = 0; slot < SLOTS; slot++)
        if (locals[slot].site) /* a write would make an untouched page take memory */
            locals[slot] = (rt_local_site){0};
    site_count = 0;
    rt_keyed_clear(&sizes);
}
