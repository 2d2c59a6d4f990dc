/* Joins the ranks' tables of call sites. */
#include "audit/analysis/site_table.h"

#include "base/hash.h"

void rt_site_table_clear(rt_site_table *table) {
    for (size_t i = 0; i < table->entry_count; i++) {
        rt_rows *rows = table->entries[i].rows;
        if (rows) {
            free(rows->members);
            free(rows->inputs);
            free(rows->results);
            free(rows->slots);
        }
        free(rows);
        free(table->entries[i].module);
        free(table->entries[i].sizes);
    }
    free(table->entries);
    free(table->digests);
    rt_map_clear(&table->entry_of_key);
    rt_map_clear(&table->digest_of_key);
}

static rt_status find_entry(rt_site_table *table, const rt_spool_tables *tables,
                            const rt_site *site, rt_merged_site **entry) {
    size_t index;
    RT_TRY(RT_RESERVE(table->entries, table->entry_capacity, table->entry_count + 1));
    RT_TRY(rt_map_intern(&table->entry_of_key, site->key, &index));
    *entry = &table->entries[index];
    if (index < table->entry_count)
        return RT_OK;
    table->entry_count++;
    **entry =
        (rt_merged_site){.site = *site, .bad_rank = tables->header.rank, .errors.worst.ulps = -1};
    (*entry)->site.seconds = 0;
    for (size_t bin = 0; bin < RT_TIME_BINS; bin++)
        (*entry)->errors.max_ulps_by_time[bin] = -1;
    const char *module = tables->names + site->module;
    RT_TRY(RT_NEW((*entry)->module, strlen(module) + 1));
    memcpy((*entry)->module, module, strlen(module));
    return RT_OK;
}

/* A bad input is the source; a bad result may only be its echo. */
static bool is_earlier_sighting(const rt_site *site, const rt_site *known) {
    if (site->first_bad_call == 0 || known->first_bad_call == 0)
        return site->first_bad_call != 0;
    if (site->first_bad_call != known->first_bad_call)
        return site->first_bad_call < known->first_bad_call;
    return site->bad_in_input && !known->bad_in_input;
}

void rt_merge_not_finite(rt_merged_site *entry, const rt_site *site, uint32_t rank) {
    if (!is_earlier_sighting(site, &entry->site))
        return;
    entry->site.first_bad_call = site->first_bad_call;
    entry->site.bad_in_input = site->bad_in_input;
    entry->site.bad_is_nan = site->bad_is_nan;
    entry->bad_rank = rank;
}

static void add_site(rt_merged_site *entry, const rt_site *site, uint32_t rank) {
    entry->site.calls = RT_MAX(entry->site.calls, site->calls);
    entry->site.seconds += site->seconds;
    entry->site.leads |= site->leads;
    entry->callers++;
    rt_merge_not_finite(entry, site, rank);
}

static rt_status add_size(rt_merged_site *entry, rt_message_size size) {
    size_t at = 0;
    while (at < entry->size_count && entry->sizes[at].count < size.count)
        at++;
    if (at < entry->size_count && entry->sizes[at].count == size.count) {
        entry->sizes[at].calls = RT_MAX(entry->sizes[at].calls, size.calls);
        return RT_OK;
    }
    RT_TRY(RT_RESERVE(entry->sizes, entry->size_capacity, entry->size_count + 1));
    memmove(entry->sizes + at + 1, entry->sizes + at, (entry->size_count++ - at) * sizeof size);
    entry->sizes[at] = size;
    return RT_OK;
}

rt_status rt_site_table_add_rank(rt_site_table *table, const rt_spool_tables *tables) {
    const rt_spool_header *header = &tables->header;
    rt_spool_header *job = &table->job;
    if (header->rank == 0)
        *job = *header;
    for (size_t reason = 0; reason < RT_SKIP_REASONS; reason++)
        job->skipped[reason] = RT_MAX(job->skipped[reason], header->skipped[reason]);
    job->non_commutative_calls = RT_MAX(job->non_commutative_calls, header->non_commutative_calls);
    job->derived_type_calls = RT_MAX(job->derived_type_calls, header->derived_type_calls);
    job->seconds = RT_MAX(job->seconds, header->seconds);
    job->ran_out_of_room |= header->ran_out_of_room;
    table->sample_count += header->sample_count;

    rt_merged_site *entry;
    for (size_t i = 0; i < header->site_count; i++) {
        RT_TRY(find_entry(table, tables, &tables->sites[i], &entry));
        add_site(entry, &tables->sites[i], header->rank);
    }
    for (size_t i = 0; i < header->size_count; i++) {
        RT_TRY(find_entry(table, tables, &tables->sites[tables->sizes[i].site], &entry));
        RT_TRY(add_size(entry, tables->sizes[i]));
    }
    return RT_OK;
}

rt_merged_site *rt_site_table_find(const rt_site_table *table, rt_view_set views) {
    size_t index;
    return rt_map_find(&table->entry_of_key, views.of_rank[0]->site_key, &index)
               ? &table->entries[index]
               : NULL;
}

rt_call rt_call_of(const rt_sample *sample) {
    rt_call call = {.collective = (rt_collective)sample->collective,
                    .format = (rt_format)sample->format,
                    .is_complex = sample->is_complex,
                    .in_place = sample->in_place,
                    .ranks = (int)sample->ranks,
                    .count = (int)RT_MIN(sample->count, INT32_MAX),
                    .root = (int)sample->root};
    call.reader = rt_main_reader(&call);
    return call;
}

uint64_t rt_variant_of(rt_view_set views) {
    const rt_sample *root = views.of_rank[views.of_rank[0]->root];
    uint64_t variant = rt_hash(rt_hash(root->count, root->root), root->in_place);
    for (size_t rank = 0; rank < views.ranks; rank++)
        variant = rt_hash(variant, views.of_rank[rank]->world_rank);
    return variant;
}
