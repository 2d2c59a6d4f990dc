#include "audit/analysis/site_table.h"
#include "audit/analysis/symbols.h"

#include <inttypes.h>

enum { ROUND_SAMPLES = 2048, MOST_TOP_SITES = 16, MOST_KEPT_VALUES = 1 << 18 };

typedef rt_status visitor(rt_site_table *table, rt_view_set views);

static void samples_clear(rt_samples *samples) {
    free(samples->items);
}

static int by_key_and_rank(const void *a, const void *b) {
    const rt_sample *x = *(const rt_sample *const *)a;
    const rt_sample *y = *(const rt_sample *const *)b;
    if (x->call_key != y->call_key || x->first_slot != y->first_slot)
        return rt_sample_key(x) > rt_sample_key(y) ? 1 : -1;
    return (x->rank > y->rank) - (x->rank < y->rank);
}

/* Ranks thin their samples separately, and a killed job stops unevenly, so some lack a rank. */
static bool is_complete(const rt_sample *const *sorted, size_t available) {
    const rt_sample *first = sorted[0];
    for (uint32_t rank = 0; rank < first->ranks; rank++)
        if (rank >= available || sorted[rank]->rank != rank ||
            sorted[rank]->call_key != first->call_key ||
            sorted[rank]->first_slot != first->first_slot || sorted[rank]->count != first->count ||
            sorted[rank]->ranks != first->ranks)
            return false;
    return true;
}

static rt_status visit_round(rt_site_table *table, const rt_samples *samples, visitor *visit) {
    RT_OWNED const rt_sample **sorted = rt_allocate(samples->count, sizeof(const rt_sample *));
    if (!sorted)
        return RT_FAILURE;
    for (size_t i = 0; i < samples->count; i++)
        sorted[i] = &samples->items[i];
    qsort(sorted, samples->count, sizeof(const rt_sample *), by_key_and_rank);
    for (size_t i = 0; i < samples->count; i++)
        if (is_complete(sorted + i, samples->count - i))
            RT_TRY(visit(table, (rt_view_set){sorted + i, sorted[i]->ranks}));
    return RT_OK;
}

/* In rounds, so that memory does not grow with the number of samples. */
static rt_status visit_samples(rt_source *source, rt_site_table *table, visitor *visit) {
    __attribute__((cleanup(samples_clear))) rt_samples samples = {0};
    uint64_t rounds =
        RT_CEIL_DIV(table->sample_count, RT_MAX(ROUND_SAMPLES, 2 * (uint64_t)source->ranks));
    for (uint64_t round = 0; round < rounds; round++) {
        samples.count = 0;
        RT_TRY(source->samples(source, round, rounds, &samples));
        RT_TRY(visit_round(table, &samples, visit));
    }
    return RT_OK;
}

static double badness(const rt_merged_site *entry) {
    const rt_site_errors *errors = &entry->errors;
    return errors->unexplained || errors->disagreements || entry->site.first_bad_call
               ? INFINITY
               : errors->worst.ulps;
}

static int worst_first(const void *a, const void *b) {
    const rt_merged_site *x = *(const rt_merged_site *const *)a;
    const rt_merged_site *y = *(const rt_merged_site *const *)b;
    if (badness(x) != badness(y))
        return badness(x) < badness(y) ? 1 : -1;
    return (x > y) - (x < y);
}

/* A site that only other ranks reach, for calls that are judged at rank 0's site. */
static bool is_an_alias(const rt_merged_site *entry) {
    return entry->same_as > 0 && !entry->site.leads;
}

static rt_status choose_top_sites(rt_merged_site *const *order, size_t count) {
    size_t values = 0;
    for (size_t i = 0, chosen = 0;
         i < count && chosen < MOST_TOP_SITES && values < MOST_KEPT_VALUES; i++) {
        if (order[i]->errors.sums == 0)
            continue;
        RT_TRY(RT_NEW(order[i]->rows, 1));
        values += rt_row_limit(RT_MAX(order[i]->site.ranks, 1)) * order[i]->site.ranks;
        chosen++;
    }
    return RT_OK;
}

static int by_module(const void *a, const void *b) {
    return strcmp((*(const rt_merged_site *const *)a)->module,
                  (*(const rt_merged_site *const *)b)->module);
}

/* Sorts the entries by module, so that each is opened once. */
static rt_status name_sites(const rt_site_table *table, rt_merged_site **order,
                            rt_audit_result *audit) {
    RT_SCOPED_SYMBOLS symbols = {0};
    qsort(order, table->entry_count, sizeof(rt_merged_site *), by_module);
    for (size_t i = 0; i < table->entry_count; i++) {
        bool is_alias = is_an_alias(order[i]);
        size_t place = (is_alias ? &table->entries[order[i]->same_as - 1] : order[i])->result;
        if (place == 0)
            continue;
        rt_audited_site *site = &audit->results.items[place - 1];
        rt_code_location *other;
        if (is_alias) {
            RT_TRY(RT_APPEND_RECORD(rt_code_location, site->other_locations, other));
            rt_locate_in_code(&symbols, order[i]->module, order[i]->site.offset, other);
            RT_TRY(rt_records_status());
            rt_add_note(&site->notes, "Other ranks make the same calls from %s.", other->name);
            continue;
        }
        rt_locate_in_code(&symbols, order[i]->module, order[i]->site.offset, &site->call);
    }
    return rt_records_status();
}

static int by_call(const void *a, const void *b) {
    const rt_call_digest *x = a;
    const rt_call_digest *y = b;
    return x->call != y->call ? (x->call > y->call ? 1 : -1)
                              : (x->key > y->key) - (x->key < y->key);
}

static void list_digests(rt_site_table *table, rt_audit_result *audit) {
    if (table->digest_count > 0)
        qsort(table->digests, table->digest_count, sizeof *table->digests, by_call);
    for (size_t i = 0; i < table->digest_count; i++) {
        const rt_call_digest *d = &table->digests[i];
        size_t place = table->entries[d->entry].result;
        if (place > 0)
            rt_add_text(&audit->results.items[place - 1].call_digests,
                        rt_phrase_of("%" PRIu64 " %" PRIu64 " %" PRIx64 " %" PRIx32 " %" PRIx32
                                     " %" PRIx64 " %" PRIx64,
                                     d->call, (uint64_t)fmin(fmax(d->seconds * 1e9, 0), 1e19),
                                     d->key, (uint32_t)d->arguments, (uint32_t)d->coverage,
                                     d->inputs, d->results)
                            .text);
    }
}

rt_status rt_review(rt_source *source, rt_audit_result *audit) {
    RT_SCOPED_SITE_TABLE table = {0};
    RT_TRY(source->tables(source, rt_site_table_add_rank, &table));
    RT_TRY(visit_samples(source, &table, rt_judge_samples));
    for (size_t i = 0; i < table.entry_count; i++) {
        const rt_merged_site *entry = &table.entries[i];
        if (is_an_alias(entry))
            rt_merge_not_finite(&table.entries[entry->same_as - 1], &entry->site, entry->bad_rank);
    }

    RT_OWNED rt_merged_site **order = rt_allocate(table.entry_count, sizeof(rt_merged_site *));
    if (!order)
        return RT_FAILURE;
    for (size_t i = 0; i < table.entry_count; i++)
        order[i] = &table.entries[i];
    qsort(order, table.entry_count, sizeof(rt_merged_site *), worst_first);
    RT_TRY(choose_top_sites(order, table.entry_count));
    RT_TRY(visit_samples(source, &table, rt_keep_rows));
    if (source->release)
        source->release(source);

    for (size_t i = 0; i < table.entry_count; i++) {
        if (is_an_alias(order[i]) || order[i]->site.calls == 0)
            continue;
        rt_audited_site *result;
        RT_TRY(RT_APPEND_RECORD(rt_audited_site, audit->results, result));
        result->site = order[i]->result = audit->results.count;
        RT_TRY(rt_describe_site(&table, order[i], result));
        RT_TRY(rt_describe_rows(source, order[i], !table.job.samples_everything, result));
        rt_diagnose_site(result);
    }
    RT_TRY(name_sites(&table, order, audit));
    list_digests(&table, audit);
    RT_TRY(rt_describe_job(&table, source->recover != NULL, audit));
    return rt_records_status();
}
