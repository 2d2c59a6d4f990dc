#include "tune/workload.h"

#include <roundtree/tree.h>

#include "base/hash.h"
#include "base/map.h"

enum { MOST_LOADS = 128, MOST_BORROWED_ROWS = 32 };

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

/* The rows that a site recorded at one element count. */
typedef struct recording {
    const rt_texts *lines;
    const rt_numbers *elements; /* an older audit does not give them */
    const rt_numbers *roots;    /* empty if all rows have `root` */
    uint64_t count;
    double root;
} recording;

static recording recording_at(const rt_audited_site *site, const rt_count_calls *size) {
    if (rt_has_sites_rows(site, size))
        return (recording){&site->recorded, &site->recorded_elements, &size->recorded_roots,
                           size->count, site->root};
    return (recording){&size->recorded, &size->recorded_elements, &size->recorded_roots,
                       size->count, size->root};
}

/* An audit has no room for rows of every site at every element count. Where a site has none, its
 * sums are taken to be like those at its nearest count that has some. */
static recording nearest_recording(const rt_audited_site *site, const rt_count_calls *size) {
    recording nearest = recording_at(site, size);
    double least_distance = nearest.lines->count > 0 ? 0 : INFINITY;
    for (size_t i = 0; i < site->counts.count; i++) {
        recording other = recording_at(site, &site->counts.items[i]);
        double distance = fabs(log((double)other.count / (double)size->count));
        if (other.lines->count > 0 && distance < least_distance) {
            nearest = other;
            least_distance = distance;
        }
    }
    return nearest;
}

/* A site's rows share its sums equally. A borrowed row keeps its relative place in the vector. */
static rt_status add_rows(recording from, double sums, double weight, rt_load *load) {
    uint64_t count = (uint64_t)load->call.count;
    size_t rows =
        from.count == count ? from.lines->count : RT_MIN(from.lines->count, MOST_BORROWED_ROWS);
    double sums_of_row = sums / (double)rows;
    RT_TRY(RT_RESERVE(load->rows.items, load->rows.capacity, load->rows.count + rows));
    for (size_t taken = 0; taken < rows; taken++) {
        size_t i = taken * from.lines->count / rows;
        const char *line = from.lines->items[i];
        double element = i < from.elements->count ? from.elements->items[i] : -1;
        element = element * (double)count / (double)from.count;
        double root = i < from.roots->count ? from.roots->items[i] : from.root;
        if (!strpbrk(line, "nN")) /* a NaN or an infinity has no error */
            load->rows.items[load->rows.count++] = (rt_load_row){
                root > 0 && root < load->call.ranks ? (int)root : 0,
                element >= 0 && element < (double)count ? (uint64_t)element : i % count,
                sums_of_row,
                sums_of_row * weight,
                rt_hash_text(0, line),
                line};
    }
    return RT_OK;
}

/* A site without weight still spends time in its calls. The site that errs most at a size says
 * whether it is in place. */
static rt_status add_size(const rt_audited_site *site, double weight, const rt_count_calls *size,
                          const rt_call *call, rt_load *load) {
    load->calls = fmax(load->calls, 0) + (double)size->calls;
    if (weight == 0)
        return RT_OK;
    recording from = nearest_recording(site, size);
    double sums = rt_sums_at(site, size);
    double scaled_squares = weight * rt_scaled_squares_at(site, size);
    load->sums += sums;
    load->weight += weight * sums;
    load->squared_error += rt_squared_error_at(site, size);
    load->scaled_squares += scaled_squares;
    if (from.lines->count == 0)
        return RT_OK;
    if (from.count == size->count)
        load->recorded_squared_error += rt_squared_error_at(site, size);
    load->recorded_scaled_squares += scaled_squares;
    if (!load->source.text[0] || scaled_squares > load->most_scaled_squares) {
        load->most_scaled_squares = scaled_squares;
        load->source = rt_phrase_of("%s", site->call.name ? site->call.name : "?");
        load->call = *call;
    }
    return add_rows(from, sums, weight, load);
}

static rt_status add_site(const rt_audited_site *site, double weight, rt_call call,
                          rt_workload *workload) {
    for (size_t i = 0; i < site->counts.count; i++) {
        const rt_count_calls *size = &site->counts.items[i];
        if (size->count < 1 || size->count > RT_MAX_MESSAGE_BYTES / rt_call_element_bytes(&call))
            continue;
        rt_load *load;
        call.count = (int)size->count;
        RT_TRY(rt_workload_add(workload, &call, &load));
        RT_TRY(add_size(site, weight, size, &call, load));
    }
    return RT_OK;
}

static int by_place(const void *a, const void *b) {
    const rt_load_row *x = a;
    const rt_load_row *y = b;
    if (x->root != y->root)
        return RT_COMPARE(x->root, y->root);
    return x->element != y->element ? RT_COMPARE(x->element, y->element)
                                    : RT_COMPARE(x->digest, y->digest);
}

/* A sum that the job repeats is no further evidence, so equal rows become one with their total
 * weight. */
static void merge_equal_rows(rt_load *load) {
    rt_load_row *rows = load->rows.items;
    size_t kept = 1;
    qsort(rows, load->rows.count, sizeof *rows, by_place);
    for (size_t i = 1; i < load->rows.count; i++)
        if (by_place(&rows[kept - 1], &rows[i]) == 0) {
            rows[kept - 1].sums += rows[i].sums;
            rows[kept - 1].weight += rows[i].weight;
        } else {
            rows[kept++] = rows[i];
        }
    load->rows.count = kept;
}

static int weightiest_root(const rt_load *load) {
    const rt_load_row *rows = load->rows.items;
    int weightiest = 0;
    double most = 0;
    double weight = 0;
    for (size_t i = 0; i < load->rows.count; i++) {
        weight = rows[i].weight + (i > 0 && rows[i].root == rows[i - 1].root ? weight : 0);
        weightiest = weight > most ? rows[i].root : weightiest;
        most = fmax(most, weight);
    }
    return weightiest;
}

static rt_status read_rows(rt_load *load) {
    size_t leaves = (size_t)load->call.ranks;
    if (load->rows.count == 0)
        return RT_OK;
    merge_equal_rows(load);
    load->call.root = load->call.reader = weightiest_root(load);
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
    workload->other_calls += (uint64_t)fmin(rarest->calls, 0x1p62);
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

rt_status rt_workload_from_audit(const rt_audit_result *audit, const double *weights, int ranks,
                                 rt_workload *workload, rt_texts *omissions) {
    RT_SCOPED_MAP sizes_seen = {0};
    rt_phrase too_large = {""};
    for (size_t i = 0, unused; i < audit->results.count; i++) {
        const rt_audited_site *site = &audit->results.items[i];
        rt_call call;
        bool is_tunable = rt_tunable_call(site, &call);
        if (is_tunable && call.ranks <= ranks) {
            RT_TRY(add_site(site, weights[i], call, workload));
            continue;
        }
        if (site->leaves > 1 && !isnan(site->measured_rms))
            workload->other_calls += site->calls;
        if (is_tunable && !rt_map_find(&sizes_seen, (uint64_t)call.ranks, &unused)) {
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
