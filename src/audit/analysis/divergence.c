#include "audit/analysis/divergence.h"

#include "base/map.h"

#include <inttypes.h>
#include <string.h>

/* The fields of one line of "call_digests"; the first two are decimal and the others hex. */
enum { CALL, NANOSECONDS, KEY, ARGUMENTS, COVERAGE, INPUTS, RESULTS, FIELDS };

typedef struct digest {
    uint64_t field[FIELDS];
} digest;

typedef struct digests {
    digest *items;
    size_t capacity;
    rt_map of_key;
} digests;

static void digests_clear(digests *d) {
    free(d->items);
    rt_map_clear(&d->of_key);
}

static rt_status read_digest(const char *at, digest *d) {
    for (size_t i = 0; i < FIELDS; i++) {
        char *end;
        d->field[i] = strtoull(at, &end, i < KEY ? 10 : 16);
        RT_REQUIRE(end != at, "a line of call_digests is corrupt");
        at = end;
    }
    return RT_OK;
}

static rt_status index_digests(const rt_audit_result *audit, digests *all) {
    for (size_t i = 0; i < audit->results.count; i++) {
        const rt_texts *lines = &audit->results.items[i].call_digests;
        for (size_t line = 0; line < lines->count; line++) {
            digest d;
            size_t index;
            RT_TRY(read_digest(lines->items[line], &d));
            RT_TRY(rt_map_intern(&all->of_key, d.field[KEY], &index));
            RT_TRY(RT_RESERVE(all->items, all->capacity, index + 1));
            all->items[index] = d;
        }
    }
    return RT_OK;
}

/* RT_DIFFERENCES for none. */
static rt_difference difference_of(const digest *a, const digest *b) {
    return a->field[ARGUMENTS] != b->field[ARGUMENTS] ? RT_DIFFERS_IN_ARGUMENTS
           : a->field[INPUTS] != b->field[INPUTS]     ? RT_DIFFERS_IN_INPUTS
           : a->field[RESULTS] != b->field[RESULTS]   ? RT_DIFFERS_IN_RESULT
                                                      : RT_DIFFERENCES;
}

static rt_status compare_site(const rt_audited_site *site, const digests *other,
                              rt_diverging_site *row) {
    for (size_t line = 0; line < site->call_digests.count; line++) {
        digest a;
        size_t index;
        RT_TRY(read_digest(site->call_digests.items[line], &a));
        const digest *b =
            rt_map_find(&other->of_key, a.field[KEY], &index) ? &other->items[index] : NULL;
        if (!b ||
            (b->field[ARGUMENTS] == a.field[ARGUMENTS] && b->field[COVERAGE] != a.field[COVERAGE]))
            continue;
        row->calls_compared++;
        if (difference_of(&a, b) == RT_DIFFERENCES || row->calls_differing++ > 0)
            continue;
        rt_set_text(&row->name, site->call.name);
        row->first_call = a.field[CALL];
        row->seconds = 1e-9 * (double)a.field[NANOSECONDS];
        row->differs_in = difference_of(&a, b);
    }
    return rt_records_status();
}

static rt_phrase explanation(const rt_diverging_site *row) {
    static const char *const meanings[] = {
        [RT_DIFFERS_IN_RESULT] = "its inputs are the same and only its result differs, so the "
                                 "order of the reduction did it.",
        [RT_DIFFERS_IN_INPUTS] = "its inputs already differ, so the cause lies before it, in "
                                 "the program or in a call that was not sampled.",
        [RT_DIFFERS_IN_ARGUMENTS] = "the other run made a different call there, with another "
                                    "collective, type, count or number of ranks."};
    return rt_phrase_of("The runs part at call %" PRIu64 " of %.200s: %s", row->first_call,
                        row->name, meanings[row->differs_in]);
}

static double total_calls(const rt_audit_result *audit) {
    double calls = 0;
    for (size_t i = 0; i < audit->results.count; i++)
        calls += (double)audit->results.items[i].calls;
    return calls;
}

/* Takes the row, and keeps the sites in the order of their first differences. */
static rt_status insert_site(rt_divergence *divergence, rt_diverging_site *row) {
    rt_diverging_site *place;
    RT_TRY(RT_APPEND_RECORD(rt_diverging_site, divergence->sites, place));
    for (; place > divergence->sites.items && place[-1].seconds > row->seconds; place--)
        *place = place[-1];
    *place = *row;
    row->name = NULL;
    return RT_OK;
}

rt_status rt_compare_audits(const rt_audit_result *a, const rt_audit_result *b,
                            rt_divergence *divergence, bool *differ) {
    __attribute__((cleanup(digests_clear))) digests of_b = {0};
    RT_TRY_AT("B", index_digests(b, &of_b));
    for (size_t i = 0; i < a->results.count; i++) {
        RT_SCOPED_RECORD(rt_diverging_site, row);
        RT_TRY_AT("A", compare_site(&a->results.items[i], &of_b, &row));
        divergence->calls_compared += row.calls_compared;
        if (row.calls_differing > 0)
            RT_TRY(insert_site(divergence, &row));
    }
    RT_REQUIRE(divergence->calls_compared > 0 || total_calls(a) + total_calls(b) == 0,
               "the audits share no sampled call, so they cannot be compared; are they of one job, "
               "on the same ranks?");
    rt_phrase sentence = rt_phrase_of(
        "All %" PRIu64 " calls that both runs sampled have the same inputs and results.",
        divergence->calls_compared);
    *differ = divergence->sites.count > 0 || total_calls(a) != total_calls(b);
    if (divergence->sites.count > 0) {
        rt_diverging_site *first;
        RT_TRY(RT_APPEND_RECORD(rt_diverging_site, divergence->results, first));
        RT_TRY(rt_record_copy(rt_diverging_site_schema(), divergence->sites.items, first));
        sentence = explanation(first);
    }
    if (total_calls(a) != total_calls(b))
        rt_phrase_append(&sentence, " A made %.0f calls, and B %.0f.", total_calls(a),
                         total_calls(b));
    rt_set_text(&divergence->conclusion, sentence.text);
    return RT_OK;
}
