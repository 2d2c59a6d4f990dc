/* Spools as the source of a review. */
#include "audit/analysis/review.h"

static int by_key(const void *a, const void *b) {
    uint64_t x = ((const struct rt_indexed_sample *)a)->key;
    uint64_t y = ((const struct rt_indexed_sample *)b)->key;
    return (x > y) - (x < y);
}

rt_status rt_index_samples(const rt_sample *samples, size_t count, rt_sample_index *index) {
    RT_TRY(RT_NEW(index->entries, count));
    for (size_t i = 0; i < count; i++) {
        if (rt_sample_is_sound(&samples[i]))
            index->entries[index->count++] =
                (struct rt_indexed_sample){rt_sample_key(&samples[i]), &samples[i]};
        else
            index->damaged += samples[i].checksum != 0;
    }
    qsort(index->entries, index->count, sizeof *index->entries, by_key);
    return RT_OK;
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

rt_status rt_select_samples(const rt_sample_index *index, uint64_t round, uint64_t rounds,
                            rt_samples *samples) {
    size_t first = start_of_round(index, round, rounds);
    size_t end = start_of_round(index, round + 1, rounds);
    RT_TRY(RT_RESERVE(samples->items, samples->capacity, samples->count + end - first));
    for (size_t i = first; i < end; i++)
        samples->items[samples->count++] = *index->entries[i].sample;
    return RT_OK;
}

typedef struct folder_source {
    rt_source source; /* first, so that one pointer serves for both */
    struct opened {
        rt_spool spool;
        rt_sample_index index;
    } * ranks;
    size_t opened, capacity;
} folder_source;

static void folder_source_clear(folder_source *f) {
    for (size_t i = 0; i < f->opened; i++) {
        rt_spool_close(&f->ranks[i].spool);
        free(f->ranks[i].index.entries);
    }
    free(f->ranks);
}

static rt_status tables_of(rt_source *source, rt_tables_visitor *visit,
                           struct rt_site_table *table) {
    for (uint32_t rank = 0; rank < source->ranks; rank++)
        RT_TRY(visit(table, ((folder_source *)source)->ranks[rank].spool.tables));
    return RT_OK;
}

static rt_status samples_of(rt_source *source, uint64_t round, uint64_t rounds,
                            rt_samples *samples) {
    for (uint32_t rank = 0; rank < source->ranks; rank++)
        RT_TRY(rt_select_samples(&((folder_source *)source)->ranks[rank].index, round, rounds,
                                 samples));
    return RT_OK;
}

static rt_status open_next(folder_source *f, const char *path) {
    RT_TRY(RT_RESERVE(f->ranks, f->capacity, f->opened + 1));
    struct opened *next = &f->ranks[f->opened++];
    *next = (struct opened){0};
    RT_TRY(rt_spool_open(path, &next->spool));
    const rt_spool_header *header = &next->spool.tables->header;
    const rt_spool_header *first = &f->ranks[0].spool.tables->header;
    RT_REQUIRE(header->rank == f->opened - 1 && header->run == first->run,
               "belongs to another rank or another run");
    f->source.ranks = first->ranks;
    RT_TRY(rt_index_samples(next->spool.samples, header->sample_count, &next->index));
    /* Samples are committed one at a time, so a kill can tear no more than one. */
    RT_REQUIRE(next->index.damaged <= 1, "is corrupt: %zu samples fail their checksums",
               next->index.damaged);
    return RT_OK;
}

rt_status rt_review_spools(const char *folder, rt_audit_result *audit) {
    __attribute__((cleanup(folder_source_clear)))
    folder_source f = {.source = {1, tables_of, samples_of, NULL, NULL}};
    for (uint32_t rank = 0; rank < f.source.ranks; rank++) {
        rt_spool_path path = rt_spool_path_of(folder, rank);
        RT_TRY_AT(path.text, open_next(&f, path.text));
        if (f.ranks[rank].index.damaged > 0)
            rt_add_note(&audit->notes, "A damaged sample of rank %u is left out.", rank);
    }
    return rt_review(&f.source, audit);
}
