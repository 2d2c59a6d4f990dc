#include "tune/workload.h"

#include <roundtree/tree.h>

#include "base/hash.h"
#include "base/map.h"

enum { MOST_LOADS = 48 };

static void load_clear(rt_load *load) {
    rt_inputs_free(load->inputs);
    free(load->rows.items);
}

void rt_workload_clear(rt_workload *workload) {
    for (size_t i = 0; i < workload->count; i++)
        load_clear(&workload->loads[i]);
    free(workload->loads);
}

static rt_uint128 sort_key(const rt_call *call) {
    uint64_t kind = (uint64_t)call->ranks << 8 | call->collective;
    return (rt_uint128)kind << 64 | (uint64_t)call->count * rt_call_element_bytes(call) << 8 |
           call->format << 1 | call->is_complex;
}

rt_status rt_workload_add(rt_workload *workload, const rt_call *call, rt_load **load) {
    RT_TRY(RT_RESERVE(workload->loads, workload->capacity, workload->count + 1));
    rt_load *end = workload->loads + workload->count;
    for (*load = workload->loads; *load < end && sort_key(&(*load)->call) < sort_key(call);)
        ++*load;
    if (*load < end && sort_key(&(*load)->call) == sort_key(call))
        return RT_OK;
    memmove(*load + 1, *load, (size_t)(end - *load) * sizeof **load);
    **load = (rt_load){.call = *call, .calls = NAN};
    workload->count++;
    return RT_OK;
}

/* A site's rows share its sums equally. An older audit does not give their elements. */
static rt_status add_rows(const rt_texts *lines, const rt_numbers *elements, double sums,
                          rt_load *load) {
    uint64_t count = (uint64_t)load->call.count;
    RT_TRY(RT_RESERVE(load->rows.items, load->rows.capacity, load->rows.count + lines->count));
    for (size_t i = 0; i < lines->count; i++) {
        double element = i < elements->count ? elements->items[i] : -1;
        if (!strpbrk(lines->items[i], "nN")) /* a NaN or an infinity has no error */
            load->rows.items[load->rows.count++] = (rt_load_row){
                element >= 0 && element < (double)count ? (uint64_t)element : i % count,
                sums / (double)lines->count, rt_hash_text(0, lines->items[i]), lines->items[i]};
    }
    return RT_OK;
}

/* The site that errs most at a size gives it its root. */
static rt_status add_size(const rt_audited_site *site, const rt_count_calls *size,
                          const rt_call *call, rt_load *load) {
    bool is_sites_own = rt_has_sites_rows(site, size);
    const rt_texts *lines = is_sites_own ? &site->recorded : &size->recorded;
    double root = is_sites_own ? site->root : size->root;
    double squared_error = rt_squared_error_at(site, size);
    load->calls = fmax(load->calls, 0) + (double)size->calls;
    load->squared_error += squared_error;
    if (lines->count == 0)
        return RT_OK;
    load->recorded_squared_error += squared_error;
    if (!load->source.text[0] || squared_error > load->most_squared_error) {
        load->most_squared_error = squared_error;
        load->source = rt_phrase_of("%s", site->call.name ? site->call.name : "?");
        load->call = *call;
        load->call.root = load->call.reader = root > 0 && root < call->ranks ? (int)root : 0;
    }
    return add_rows(lines, is_sites_own ? &site->recorded_elements : &size->recorded_elements,
                    (double)size->calls * (double)size->count, load);
}

static rt_status add_site(const rt_audited_site *site, rt_call call, rt_workload *workload) {
    for (size_t i = 0; i < site->counts.count; i++) {
        const rt_count_calls *size = &site->counts.items[i];
        if (size->count < 1 || size->count > RT_MAX_MESSAGE_BYTES / rt_call_element_bytes(&call))
            continue;
        rt_load *load;
        call.count = (int)size->count;
        RT_TRY(rt_workload_add(workload, &call, &load));
        RT_TRY(add_size(site, size, &call, load));
    }
    return RT_OK;
}

static int by_element(const void *a, const void *b) {
    const rt_load_row *x = a;
    const rt_load_row *y = b;
    return x->element != y->element ? RT_COMPARE(x->element, y->element)
                                    : RT_COMPARE(x->digest, y->digest);
}

/* A sum that the job repeats is no further evidence, so equal rows become one with their total
 * weight. */
static void merge_equal_rows(rt_load *load) {
    rt_load_row *rows = load->rows.items;
    size_t kept = 1;
    qsort(rows, load->rows.count, sizeof *rows, by_element);
    for (size_t i = 1; i < load->rows.count; i++)
        if (by_element(&rows[kept - 1], &rows[i]) == 0)
            rows[kept - 1].weight += rows[i].weight;
        else
            rows[kept++] = rows[i];
    load->rows.count = kept;
}

static rt_status read_rows(rt_load *load) {
    size_t leaves = (size_t)load->call.ranks;
    if (load->rows.count == 0)
        return RT_OK;
    merge_equal_rows(load);
    RT_TRY(rt_inputs_new(RT_RECORDED, leaves, load->rows.count, &load->inputs));
    for (size_t row = 0; row < load->rows.count; row++) {
        const char *at = RT_TAKE(load->rows.items[row].text);
        for (size_t leaf = 0; leaf < leaves; leaf++)
            RT_REQUIRE(rt_scan_double(&at, &rt_inputs_row(load->inputs, leaf)[row]),
                       "a recorded row of count %d, at or beside %s, is corrupt", load->call.count,
                       load->source.text);
    }
    return RT_OK;
}

static void drop_rarest(rt_workload *workload) {
    rt_load *end = workload->loads + --workload->count;
    rt_load *rarest = end;
    for (rt_load *load = workload->loads; load < end; load++)
        rarest = load->calls < rarest->calls ? load : rarest;
    load_clear(rarest);
    memmove(rarest, rarest + 1, (size_t)(end - rarest) * sizeof *rarest);
}

/* `calls` is how many calls of some kind the audit saw, which an older audit may not say. Seeing
 * none proves nothing if the job was killed, or if some of its calls were hidden from the audit. */
static rt_presence presence_of(const rt_audit_result *audit, double calls) {
    bool saw_all = audit->complete == RT_YES;
    for (size_t i = 0; i < audit->not_audited.count; i++)
        saw_all &= audit->not_audited.items[i].reason != RT_HIDDEN_BINDING;
    if (calls > 0)
        return RT_PRESENT;
    return saw_all && calls == 0 ? RT_ABSENT : RT_UNKNOWN;
}

rt_status rt_workload_from_audit(const rt_audit_result *audit, int ranks, rt_workload *workload,
                                 rt_texts *omissions) {
    RT_SCOPED_MAP sizes_seen = {0};
    rt_phrase too_large = {""};
    size_t others = 0;
    for (size_t i = 0, unused; i < audit->results.count; i++) {
        rt_call call;
        if (!rt_tunable_call(&audit->results.items[i], &call)) {
            others++;
        } else if (call.ranks <= ranks) {
            RT_TRY(add_site(&audit->results.items[i], call, workload));
        } else if (!rt_map_find(&sizes_seen, (uint64_t)call.ranks, &unused)) {
            RT_TRY(rt_map_intern(&sizes_seen, (uint64_t)call.ranks, &unused));
            rt_phrase_list(&too_large, rt_phrase_of("%d", call.ranks).text);
        }
    }
    RT_REQUIRE(workload->count > 0 || !too_large.text[0],
               "its communicators of %s ranks cannot be run in a job of %d", too_large.text, ranks);
    RT_REQUIRE(workload->count > 0,
               "has no blocking allreduce or reduce on two ranks or more to tune");
    if (too_large.text[0])
        rt_add_note(
            omissions,
            "Not measured: the audit's communicators of %s ranks cannot be run in a job of %d.",
            too_large.text, ranks);
    if (others > 0)
        rt_add_note(omissions,
                    "Not measured: %zu site%s other than a blocking "
                    "allreduce or reduce on two ranks or more.",
                    others, rt_plural(others));
    if (workload->count > MOST_LOADS)
        rt_add_note(omissions, "Measured the %d most called of the audit's %zu message sizes.",
                    MOST_LOADS, workload->count);
    while (workload->count > MOST_LOADS)
        drop_rarest(workload);
    for (size_t i = 0; i < workload->count; i++)
        RT_TRY(read_rows(&workload->loads[i]));
    workload->non_commutative_ops = presence_of(audit, audit->non_commutative_calls);
    workload->derived_types = presence_of(audit, audit->derived_type_calls);
    return RT_OK;
}
