/* Joins the ranks' tables of call sites. */
#include "audit/analysis/site_table.h"

#include "base/hash.h"

void rt_ledger_clear(rt_ledger *ledger) {
    for (size_t i = 0; i < ledger->entry_count; i++) {
        rt_rows *rows = ledger->entries[i].rows;
        if (rows) {
            free(rows->members);
            free(rows->inputs);
            free(rows->results);
            free(rows->slots);
        }
        free(rows);
        free(ledger->entries[i].module);
        free(ledger->entries[i].shapes);
    }
    free(ledger->entries);
    free(ledger->digests);
    rt_map_clear(&ledger->entry_of_key);
    rt_map_clear(&ledger->digest_of_key);
}

static rt_status find_entry(rt_ledger *ledger, const rt_spool_tables *tables, const rt_site *site,
                            rt_entry **entry) {
    size_t index;
    RT_TRY(RT_RESERVE(ledger->entries, ledger->entry_capacity, ledger->entry_count + 1));
    RT_TRY(rt_map_intern(&ledger->entry_of_key, site->key, &index));
    *entry = &ledger->entries[index];
    if (index < ledger->entry_count)
        return RT_OK;
    ledger->entry_count++;
    **entry = (rt_entry){.site = *site, .bad_rank = tables->header.rank, .errors.worst.ulps = -1};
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

void rt_entry_add_sighting(rt_entry *entry, const rt_site *site, uint32_t rank) {
    if (!is_earlier_sighting(site, &entry->site))
        return;
    entry->site.first_bad_call = site->first_bad_call;
    entry->site.bad_in_input = site->bad_in_input;
    entry->site.bad_is_nan = site->bad_is_nan;
    entry->bad_rank = rank;
}

static void add_site(rt_entry *entry, const rt_site *site, uint32_t rank) {
    entry->site.calls = RT_MAX(entry->site.calls, site->calls);
    entry->site.seconds += site->seconds;
    entry->site.leads |= site->leads;
    entry->callers++;
    rt_entry_add_sighting(entry, site, rank);
}

static rt_status add_shape(rt_entry *entry, rt_shape shape) {
    size_t at = 0;
    while (at < entry->shape_count && entry->shapes[at].count < shape.count)
        at++;
    if (at < entry->shape_count && entry->shapes[at].count == shape.count) {
        entry->shapes[at].calls = RT_MAX(entry->shapes[at].calls, shape.calls);
        return RT_OK;
    }
    RT_TRY(RT_RESERVE(entry->shapes, entry->shape_capacity, entry->shape_count + 1));
    memmove(entry->shapes + at + 1, entry->shapes + at, (entry->shape_count++ - at) * sizeof shape);
    entry->shapes[at] = shape;
    return RT_OK;
}

rt_status rt_ledger_add_tables(rt_ledger *ledger, const rt_spool_tables *tables) {
    const rt_spool_header *header = &tables->header;
    rt_spool_header *job = &ledger->job;
    if (header->rank == 0)
        *job = *header;
    for (size_t reason = 0; reason < RT_REASONS; reason++)
        job->passed[reason] = RT_MAX(job->passed[reason], header->passed[reason]);
    job->non_commutative_calls = RT_MAX(job->non_commutative_calls, header->non_commutative_calls);
    job->derived_type_calls = RT_MAX(job->derived_type_calls, header->derived_type_calls);
    job->seconds = RT_MAX(job->seconds, header->seconds);
    job->ran_out_of_room |= header->ran_out_of_room;
    ledger->sample_count += header->sample_count;

    rt_entry *entry;
    for (size_t i = 0; i < header->site_count; i++) {
        RT_TRY(find_entry(ledger, tables, &tables->sites[i], &entry));
        add_site(entry, &tables->sites[i], header->rank);
    }
    for (size_t i = 0; i < header->shape_count; i++) {
        RT_TRY(find_entry(ledger, tables, &tables->sites[tables->shapes[i].site], &entry));
        RT_TRY(add_shape(entry, tables->shapes[i]));
    }
    return RT_OK;
}

rt_entry *rt_ledger_entry_of(const rt_ledger *ledger, rt_view_set views) {
    size_t index;
    return rt_map_find(&ledger->entry_of_key, views.of_rank[0]->site_key, &index)
               ? &ledger->entries[index]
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
