#include "audit/analysis/samples.h"

#include "base/hash.h"
#include "tree/tree.h"

enum { ROUND_SAMPLES = 2048 };

rt_status rt_index_samples(rt_sample_index *index, const rt_sample *samples, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (samples[i].head.checksum == 0)
            continue;
        if (!rt_sample_is_sound(&samples[i])) {
            index->damaged++;
            continue;
        }
        RT_TRY(RT_RESERVE(index->entries, index->capacity, index->count + 1));
        index->entries[index->count++] =
            (struct rt_indexed_sample){rt_sample_key(&samples[i].head), &samples[i]};
    }
    return RT_OK;
}

static int by_key(const void *a, const void *b) {
    uint64_t x = ((const struct rt_indexed_sample *)a)->key;
    uint64_t y = ((const struct rt_indexed_sample *)b)->key;
    return RT_COMPARE(x, y);
}

void rt_index_sort(rt_sample_index *index) {
    if (index->count > 0)
        qsort(index->entries, index->count, sizeof *index->entries, by_key);
}

uint64_t rt_rounds_for(uint64_t samples, uint64_t judges) {
    return RT_CEIL_DIV(samples, ROUND_SAMPLES * judges);
}

static size_t start_of_round(const rt_sample_index *index, uint64_t round, uint64_t rounds) {
    size_t low = 0;
    for (size_t high = index->count; low < high;) {
        size_t middle = (low + high) / 2;
        if ((rt_uint128)index->entries[middle].key * rounds >> 64 < round)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

rt_status rt_select_round(const rt_sample_index *index, uint64_t round, uint64_t rounds,
                          rt_compact_samples *samples) {
    samples->bytes = 0;
    size_t end = start_of_round(index, round + 1, rounds);
    for (size_t i = start_of_round(index, round, rounds); i < end; i++) {
        const rt_sample *sample = index->entries[i].sample;
        size_t bytes = rt_sample_words(&sample->head) * sizeof(uint64_t);
        RT_TRY(RT_RESERVE(samples->memory, samples->capacity,
                          samples->bytes + rt_compact_bytes(&sample->head)));
        char *at = mempcpy(samples->memory + samples->bytes, &sample->head, sizeof sample->head);
        memcpy(mempcpy(at, sample->inputs, bytes), sample->results, bytes);
        samples->bytes += rt_compact_bytes(&sample->head);
    }
    return RT_OK;
}

size_t rt_reader_of(rt_view_set views, size_t slot) {
    rt_call call = {.collective = (rt_collective)views.of_rank[0]->collective};
    size_t reader = rt_call_scans(&call) ? views.ranks - 1 : 0;
    while (reader < views.ranks && !rt_sample_has_result(views.of_rank[reader], slot))
        reader++;
    return reader;
}

uint64_t rt_variant_of(rt_view_set views) {
    const rt_sample_head *root = views.of_rank[views.of_rank[0]->root];
    uint64_t variant = rt_hash(rt_hash(root->count, root->root), root->in_place);
    for (size_t rank = 0; rank < views.ranks; rank++)
        variant = rt_hash(variant, views.of_rank[rank]->world_rank);
    return variant;
}

static int by_key_and_rank(const void *a, const void *b) {
    const rt_sample_head *x = *(const rt_sample_head *const *)a;
    const rt_sample_head *y = *(const rt_sample_head *const *)b;
    if (x->call_key != y->call_key || x->first_slot != y->first_slot)
        return rt_sample_key(x) > rt_sample_key(y) ? 1 : -1;
    return RT_COMPARE(x->rank, y->rank);
}

static bool show_the_same(const rt_sample_head *a, const rt_sample_head *b) {
    return a->call_key == b->call_key && a->first_slot == b->first_slot && a->count == b->count &&
           a->ranks == b->ranks && a->slots == b->slots && a->number == b->number &&
           a->collective == b->collective && a->root == b->root;
}

/* Ranks thin their samples separately, and a killed job stops unevenly, so some lack a rank. */
static bool is_complete(const rt_sample_head *const *sorted, size_t available) {
    for (uint32_t rank = 0; rank < sorted[0]->ranks; rank++)
        if (rank >= available || sorted[rank]->rank != rank ||
            !show_the_same(sorted[rank], sorted[0]))
            return false;
    return true;
}

rt_status rt_visit_views(const rt_compact_samples *samples, rt_view_visitor *visit, void *context) {
    RT_OWNED const rt_sample_head **sorted =
        rt_allocate(samples->bytes / sizeof(rt_sample_head), sizeof(const rt_sample_head *));
    if (!sorted)
        return RT_FAILURE;
    size_t count = 0;
    for (size_t at = 0; at < samples->bytes; at += rt_compact_bytes(sorted[count++]))
        sorted[count] = (const void *)(samples->memory + at);
    qsort(sorted, count, sizeof(const rt_sample_head *), by_key_and_rank);
    for (size_t i = 0; i < count; i++)
        if (is_complete(sorted + i, count - i))
            RT_TRY(visit(context, (rt_view_set){sorted + i, sorted[i]->ranks}));
    return RT_OK;
}
