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

static rt_status read_digest(const json_t *line, digest *d) {
    const char *at = json_is_string(line) ? json_string_value(line) : "";
    for (size_t i = 0; i < FIELDS; i++) {
        char *end;
        d->field[i] = strtoull(at, &end, i < KEY ? 10 : 16);
        RT_REQUIRE(end != at, "a line of call_digests is corrupt");
        at = end;
    }
    return RT_OK;
}

static rt_status index_digests(const json_t *audit, digests *all) {
    RT_EACH (result, rt_get(audit, "results")) {
        RT_EACH (line, rt_get(result, "call_digests")) {
            digest d;
            size_t index;
            RT_TRY(read_digest(line, &d));
            RT_TRY(rt_map_intern(&all->of_key, d.field[KEY], &index));
            RT_TRY(RT_RESERVE(all->items, all->capacity, index + 1));
            all->items[index] = d;
        }
    }
    return RT_OK;
}

static const char *difference_of(const digest *a, const digest *b) {
    return a->field[ARGUMENTS] != b->field[ARGUMENTS] ? "arguments"
           : a->field[INPUTS] != b->field[INPUTS]     ? "inputs"
           : a->field[RESULTS] != b->field[RESULTS]   ? "result"
                                                      : NULL;
}

/* The row gets a name only if the site differs. */
static rt_status compare_site(const json_t *site, const digests *other, double *compared,
                              json_t *row) {
    double here = 0;
    double differing = 0;
    RT_EACH (line, rt_get(site, "call_digests")) {
        digest a;
        size_t index;
        RT_TRY(read_digest(line, &a));
        const digest *b =
            rt_map_find(&other->of_key, a.field[KEY], &index) ? &other->items[index] : NULL;
        if (!b ||
            (b->field[ARGUMENTS] == a.field[ARGUMENTS] && b->field[COVERAGE] != a.field[COVERAGE]))
            continue;
        here++;
        if (!difference_of(&a, b) || differing++ > 0)
            continue;
        rt_put_text(row, "name", rt_get_text(site, "name"));
        rt_put_count(row, "first_call", a.field[CALL]);
        rt_put_number(row, "seconds", 1e-9 * (double)a.field[NANOSECONDS]);
        rt_put_text(row, "differs_in", difference_of(&a, b));
    }
    rt_put_number(row, "calls_compared", here);
    rt_put_number(row, "calls_differing", differing);
    *compared += here;
    return RT_OK;
}

static rt_phrase explanation(const json_t *row) {
    rt_phrase sentence =
        rt_phrase_of("The runs part at call %.0f of %.200s: ", rt_get_number(row, "first_call"),
                     rt_get_text(row, "name"));
    if (rt_text_is(row, "differs_in", "result"))
        rt_phrase_append(&sentence, "its inputs are the same and only its result differs, so the "
                                    "order of the reduction did it.");
    else if (rt_text_is(row, "differs_in", "inputs"))
        rt_phrase_append(&sentence, "its inputs already differ, so the cause lies before it, in "
                                    "the program or in a call that was not sampled.");
    else
        rt_phrase_append(&sentence, "the other run made a different call there, with another "
                                    "collective, type, count or number of ranks.");
    return sentence;
}

static double total_calls(const json_t *audit) {
    double calls = 0;
    RT_EACH (result, rt_get(audit, "results"))
        calls += rt_get_number(result, "calls");
    return calls;
}

rt_status rt_describe_divergence(const json_t *a, const json_t *b, json_t *document, bool *differ) {
    __attribute__((cleanup(digests_clear))) digests of_b = {0};
    RT_TRY_AT("B", index_digests(b, &of_b));
    json_t *sites = json_array();
    json_object_set_new(document, "sites", sites);
    double compared = 0;
    RT_EACH (site, rt_get(a, "results")) {
        RT_OWNED_BY(json_t) *row = json_object();
        RT_TRY_AT("A", compare_site(site, &of_b, &compared, row));
        size_t at = 0;
        while (rt_get_number(json_array_get(sites, at), "seconds") <= rt_get_number(row, "seconds"))
            at++;
        if (rt_get(row, "name"))
            json_array_insert(sites, at, row);
    }
    RT_REQUIRE(compared > 0 || total_calls(a) + total_calls(b) == 0,
               "the audits share no sampled call, so they cannot be compared; are they of one job, "
               "on the same ranks?");
    json_t *first = json_array_get(sites, 0);
    rt_put_number(document, "calls_compared", compared);
    *differ = first || total_calls(a) != total_calls(b);
    if (first)
        rt_append(document, "results", json_copy(first));
    rt_phrase sentence =
        first ? explanation(first)
              : rt_phrase_of(
                    "All %.0f calls that both runs sampled have the same inputs and results.",
                    compared);
    if (total_calls(a) != total_calls(b))
        rt_phrase_append(&sentence, " A made %.0f calls, and B %.0f.", total_calls(a),
                         total_calls(b));
    rt_put_text(document, "conclusion", sentence.text);
    return RT_OK;
}
