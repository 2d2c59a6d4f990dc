#include "audit/analysis/summary.h"

#define KEEP_MAX(field) (kept->field = RT_MAX(kept->field, other->field))
#define ADD_COUNTER(field, test, heading) kept->field += other->field;

static void merge_job(void *into, const void *from) {
    rt_job_entry *kept = into;
    const rt_job_entry *other = from;
    kept->rank = RT_MIN(kept->rank, other->rank);
    for (size_t reason = 0; reason < RT_SKIP_REASONS; reason++)
        KEEP_MAX(skipped[reason]);
    KEEP_MAX(ran_out_of_room);
    KEEP_MAX(uses_mpi4py);
    KEEP_MAX(non_commutative_calls);
    KEEP_MAX(derived_type_calls);
    KEEP_MAX(replaced_calls);
    KEEP_MAX(unreplaced_calls);
    kept->arrival_waits += other->arrival_waits;
    kept->ordered_waits += other->ordered_waits;
    kept->order_timeouts += other->order_timeouts;
    KEEP_MAX(only);
    KEEP_MAX(seconds);
}

static void merge_frame(void *into, const void *from) {
    rt_frame_entry *kept = into;
    const rt_frame_entry *other = from;
    if (other->rank < kept->rank)
        *kept = *other;
}

void rt_merge_sighting(rt_sighting *kept, const rt_sighting *other) {
    if (other->call == 0)
        return;
    uint64_t sequence = kept->call ? RT_MIN(kept->sequence, other->sequence) : other->sequence;
    if (kept->call == 0 || other->call < kept->call ||
        (other->call == kept->call && other->rank < kept->rank))
        *kept = *other;
    kept->sequence = sequence;
}

static void merge_site(void *into, const void *from) {
    rt_site_entry *kept = into;
    const rt_site_entry *other = from;
    KEEP_MAX(calls);
    KEEP_MAX(replaced_calls);
    KEEP_MAX(leads);
    kept->sequence = RT_MIN(kept->sequence, other->sequence);
    /* 0 means none. Less one, it wraps round and loses to any call. */
    kept->first_long_call = RT_MIN(kept->first_long_call - 1, other->first_long_call - 1) + 1;
    kept->nanoseconds += other->nanoseconds;
    kept->callers += other->callers;
    for (size_t what = 0; what < RT_FINITE; what++)
        for (size_t side = 0; side < RT_BUFFER_SIDES; side++)
            rt_merge_sighting(&kept->first[what][side], &other->first[what][side]);
}

static void merge_size(void *into, const void *from) {
    rt_size_entry *kept = into;
    const rt_size_entry *other = from;
    KEEP_MAX(calls);
}

/* If the ranks name the datatype differently, the alphabet decides. */
void rt_merge_details(void *into, const void *from) {
    rt_details_entry *kept = into;
    const rt_details_entry *other = from;
    kept->call_balance += other->call_balance;
    kept->result_balance += other->result_balance;
    kept->own_op_calls = RT_MIN(kept->own_op_calls, other->own_op_calls);
    if (strcmp(other->datatype, kept->datatype) < 0)
        memcpy(kept->datatype, other->datatype, sizeof kept->datatype);
}

/* Ties go by the sum's place, so that the winner does not depend on the order of merging. */
static bool beats(const rt_extreme_sum *a, const rt_extreme_sum *b) {
    if (a->score != b->score)
        return a->score > b->score;
    if (a->call != b->call)
        return a->call < b->call;
    if (a->slot != b->slot)
        return a->slot < b->slot;
    return a->sample_key < b->sample_key;
}

bool rt_merge_extreme_sum(rt_extreme_sum *kept, const rt_extreme_sum *other) {
    if (other->call == 0 || (kept->call != 0 && !beats(other, kept)))
        return false;
    *kept = *other;
    return true;
}

static void merge_errors(void *into, const void *from) {
    rt_site_errors *kept = into;
    const rt_site_errors *other = from;
    kept->slots += other->slots;
    kept->sums += other->sums;
    RT_EACH_COUNTER(ADD_COUNTER)
    kept->disagreements += other->disagreements;
    kept->unlike_any_term += other->unlike_any_term;
    rt_merge_type_clues(&kept->type_clues, &other->type_clues);
    rt_binned_merge(&kept->error_squares, &other->error_squares);
    rt_binned_merge(&kept->value_squares, &other->value_squares);
    rt_binned_merge(&kept->scaled_squares, &other->scaled_squares);
    rt_binned_merge(&kept->loss_squares, &other->loss_squares);
    rt_binned_merge(&kept->ulp_squares, &other->ulp_squares);
    rt_binned_merge(&kept->term_squares, &other->term_squares);
    KEEP_MAX(max_abs);
    KEEP_MAX(max_ulps);
    rt_merge_extreme_sum(&kept->worst, &other->worst);
    rt_merge_extreme_sum(&kept->zero, &other->zero);
    rt_merge_extreme_sum(&kept->faulty, &other->faulty);
    for (size_t bin = 0; bin < RT_TIME_BINS; bin++)
        KEEP_MAX(ulps_by_time[bin]);
}

static void merge_digest(void *into, const void *from) {
    rt_call_digest *kept = into;
    const rt_call_digest *other = from;
    kept->coverage += other->coverage;
    kept->inputs += other->inputs;
    kept->results += other->results;
    kept->outcome += other->outcome;
    kept->looks &= other->looks;
    KEEP_MAX(magnitude);
    KEEP_MAX(terms);
    rt_binned_merge(&kept->projection, &other->projection);
}

static void merge_sampled_calls(void *into, const void *from) {
    ((rt_sampled_calls *)into)->calls += ((const rt_sampled_calls *)from)->calls;
}

static void merge_alias(void *into, const void *from) {
    rt_alias *kept = into;
    const rt_alias *other = from;
    kept->has_several |= other->has_several || other->same_as != kept->same_as;
    KEEP_MAX(same_as);
}

/* In the order of the tables. */
static const struct {
    size_t item_size;
    void (*merge)(void *into, const void *from); /* NULL if items with one key are alike */
} kinds[] = {
    {sizeof(rt_job_entry), merge_job},
    {sizeof(rt_text_entry), NULL},
    {sizeof(rt_frame_entry), merge_frame},
    {sizeof(rt_site_entry), merge_site},
    {sizeof(rt_size_entry), merge_size},
    {sizeof(rt_details_entry), rt_merge_details},
    {sizeof(rt_steps_entry), NULL},
    {sizeof(rt_site_errors), merge_errors},
    {sizeof(rt_call_digest), merge_digest},
    {sizeof(rt_call_digest), merge_digest},
    {sizeof(rt_sampled_calls), merge_sampled_calls},
    {sizeof(rt_alias), merge_alias},
};
_Static_assert(RT_LENGTH(kinds) == RT_SUMMARY_TABLES, "each table needs its item and its merge");

rt_summary rt_summary_new(void) {
    rt_summary summary;
    for (size_t table = 0; table < RT_SUMMARY_TABLES; table++)
        summary.tables[table] = (rt_keyed){.item_size = kinds[table].item_size};
    return summary;
}

void rt_summary_clear(rt_summary *summary) {
    for (size_t table = 0; table < RT_SUMMARY_TABLES; table++)
        rt_keyed_clear(&summary->tables[table]);
}

rt_status rt_summary_add(rt_summary *summary, size_t table, const void *item) {
    rt_keyed *items = &summary->tables[table];
    size_t known = items->count;
    void *kept;
    RT_TRY(RT_INTERN(kept, items, *(const uint64_t *)item));
    if (items->count > known)
        memcpy(kept, item, items->item_size);
    else if (kinds[table].merge)
        kinds[table].merge(kept, item);
    return RT_OK;
}

/* The bytes hold the number of items in each table, and then the tables' items. */
rt_status rt_summary_pack(const rt_summary *summary, rt_buffer *packed) {
    uint64_t counts[RT_SUMMARY_TABLES];
    size_t bytes = sizeof counts;
    for (size_t table = 0; table < RT_SUMMARY_TABLES; table++) {
        counts[table] = summary->tables[table].count;
        bytes += counts[table] * kinds[table].item_size;
    }
    RT_TRY(RT_NEW(packed->memory, bytes));
    packed->bytes = bytes;
    char *end = mempcpy(packed->memory, counts, sizeof counts);
    for (size_t table = 0; table < RT_SUMMARY_TABLES; table++)
        if (counts[table] > 0)
            end =
                mempcpy(end, summary->tables[table].items, counts[table] * kinds[table].item_size);
    return RT_OK;
}

rt_status rt_summary_merge(rt_summary *summary, const char *packed) {
    uint64_t counts[RT_SUMMARY_TABLES];
    memcpy(counts, packed, sizeof counts);
    packed += sizeof counts;
    for (size_t table = 0; table < RT_SUMMARY_TABLES; table++)
        for (uint64_t i = 0; i < counts[table]; i++, packed += kinds[table].item_size)
            RT_TRY(rt_summary_add(summary, table, packed));
    return RT_OK;
}

char *rt_summary_text(const rt_summary *summary, uint64_t key) {
    enum { MOST_PARTS = 80 };
    char text[MOST_PARTS * RT_TEXT_PART_BYTES + 1] = "?";
    for (size_t part = 0; part < MOST_PARTS; part++) {
        const rt_text_entry *entry =
            rt_keyed_find(&summary->tables[RT_TEXT_ENTRY], rt_text_part_key(key, part));
        if (!entry)
            break;
        memcpy(text + part * RT_TEXT_PART_BYTES, entry->part, sizeof entry->part);
    }
    char *copy = rt_allocate(strlen(text) + 1, 1);
    return copy ? memcpy(copy, text, strlen(text) + 1) : NULL;
}
