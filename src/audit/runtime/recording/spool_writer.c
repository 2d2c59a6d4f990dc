#include "audit/runtime/recording/spool_writer.h"

#include "base/hash.h"
#include "base/map.h"

enum {
    FIRST_CALLS = 128,  /* of a site, which are all sampled; see priority.h */
    LEAST_CHUNKS = 5,   /* of samples: 535 */
    MOST_CHUNKS = 115,  /* 12,305 samples, in 7.5 MB */
    JOB_CHUNKS = 20480, /* 1.3 GB of them, so larger jobs keep fewer on each rank */
    MOST_CHUNKS_AT_ONCE = 512,
};

double rt_priority_limit;

static struct {
    rt_chunk *entries; /* the latest */
    rt_map texts;
    RT_LIST_OF(rt_chunk *) samples;
    size_t most_chunks;
    size_t search; /* no place before this one is empty */
} spool;

bool rt_spool_start(const rt_job_entry *job) {
    spool.most_chunks =
        RT_MAX(RT_MIN(JOB_CHUNKS / job->ranks, (size_t)MOST_CHUNKS), (size_t)LEAST_CHUNKS);
    rt_priority_limit = FIRST_CALLS;
    if (job->samples_everything) {
        spool.most_chunks = SIZE_MAX;
        rt_priority_limit = INFINITY;
    }
    return (rt_audit.job = rt_spool_add(RT_JOB_ENTRY, job)) != NULL;
}

/* The length grows last, so that a kill leaves no half of an entry. */
void *rt_spool_add(rt_entry_kind kind, const void *entry) {
    const uint64_t tag = kind;
    size_t bytes = sizeof tag + rt_entry_bytes[kind];
    if (!spool.entries || spool.entries->head.used + bytes > sizeof spool.entries->entries)
        spool.entries = rt_chunks_take(RT_ENTRY_CHUNK, 1);
    if (!spool.entries)
        return NULL;
    char *place = spool.entries->entries + spool.entries->head.used;
    memcpy(place, &tag, sizeof tag);
    memcpy(place + sizeof tag, entry, rt_entry_bytes[kind]);
    atomic_signal_fence(memory_order_seq_cst);
    spool.entries->head.used += bytes;
    return place + sizeof tag;
}

uint64_t rt_spool_add_text(const char *text) {
    uint64_t key = rt_hash_text(0, text);
    size_t index;
    rt_text_entry entry;
    if (rt_map_find(&spool.texts, key, &index) || rt_map_intern(&spool.texts, key, &index) != RT_OK)
        return key;
    for (size_t part = 0; rt_text_part(text, part, &entry); part++)
        rt_spool_add(RT_TEXT_ENTRY, &entry);
    return key;
}

static size_t capacity(void) {
    return spool.samples.count * RT_CHUNK_SAMPLES;
}

static rt_sample *place_at(size_t index) {
    return &spool.samples.items[index / RT_CHUNK_SAMPLES]->samples[index % RT_CHUNK_SAMPLES];
}

/* The room grows by half each time, since a process can have only a limited number of mappings. */
static bool grow(void) {
    size_t count = RT_MIN(RT_MIN(spool.samples.count / 2 + 1, (size_t)MOST_CHUNKS_AT_ONCE),
                          spool.most_chunks - spool.samples.count);
    if (!rt_reserve(&spool.samples.items, &spool.samples.capacity, spool.samples.count + count,
                    sizeof(rt_chunk *)))
        return false;
    rt_chunk *chunks = rt_chunks_take(RT_SAMPLE_CHUNK, count);
    for (size_t i = 0; chunks && i < count; i++)
        spool.samples.items[spool.samples.count++] = &chunks[i];
    return chunks != NULL;
}

/* Lowers the limit until a quarter of the places are empty. Priorities agree across the ranks, so
 * what the strictest rank keeps, all keep. */
static void thin_out(void) {
    enum { LOWEST_EXPONENT = -20 };
    rt_priority_limit = RT_MIN(rt_priority_limit, 0x1p60);
    for (size_t emptied = 0;
         4 * emptied <= capacity() && rt_priority_limit > rt_power_of_two(LOWEST_EXPONENT);) {
        rt_priority_limit /= 2;
        for (size_t i = 0; i < capacity(); i++) {
            rt_sample_head *head = &place_at(i)->head;
            if (head->checksum && head->priority >= rt_priority_limit) {
                head->checksum = 0;
                spool.search = 0;
                emptied++;
            }
        }
    }
}

static bool find_empty_place(void) {
    while (spool.search < capacity() && place_at(spool.search)->head.checksum)
        spool.search++;
    return spool.search < capacity();
}

void rt_spool_commit(rt_sample *sample) {
    if (!find_empty_place() && spool.samples.count < spool.most_chunks && !grow()) {
        spool.most_chunks = spool.samples.count;
        rt_audit.job->ran_out_of_room = true;
    }
    if (!find_empty_place())
        thin_out();
    if (!find_empty_place() || sample->head.priority >= rt_priority_limit)
        return;
    /* The checksum goes in last, so that a kill leaves the place empty rather than half full. */
    rt_sample *place = place_at(spool.search);
    sample->head.checksum = 0;
    *place = *sample;
    atomic_signal_fence(memory_order_seq_cst);
    place->head.checksum = rt_sample_checksum(sample);
}

void rt_spool_finish(void) {
    rt_map_clear(&spool.texts);
    free(spool.samples.items);
    memset(&spool, 0, sizeof spool);
    rt_audit.job = NULL;
}
