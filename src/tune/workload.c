#include "tune/workload.h"

#include <roundtree/tree.h>

enum { MOST_LOADS = 48 };

#define MOST_MESSAGE_BYTES 0x1p30

void rt_workload_clear(rt_workload *workload) {
    for (size_t i = 0; i < workload->count; i++)
        rt_inputs_free(workload->loads[i].inputs);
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

static bool is_site_of(const json_t *site, const rt_call *call) {
    return rt_get_number(site, "leaves") == call->ranks &&
           rt_text_is(site, "type", rt_call_type_name(call)) &&
           rt_text_is(site, "collective", rt_collective_names[call->collective]);
}

/* False for a site that cannot be tuned. */
static bool read_call(const json_t *site, rt_call *call) {
    double ranks = rt_get_number(site, "leaves");
    for (unsigned bits = 0; bits < 8 && ranks >= 2 && ranks <= INT32_MAX; bits++) {
        *call = (rt_call){.collective = bits & 1 ? RT_REDUCE : RT_ALLREDUCE,
                          .format = bits & 2 ? RT_F32 : RT_F64,
                          .is_complex = bits & 4,
                          .ranks = (int)ranks,
                          .in_place = json_is_true(rt_get(site, "in_place"))};
        double root = rt_get_number(site, "root"); /* which only the top sites have */
        call->root = call->reader = root > 0 && root < ranks ? (int)root : 0;
        if (is_site_of(site, call))
            return true;
    }
    return false;
}

static rt_status read_rows(const json_t *site, rt_load *load) {
    const json_t *rows = rt_get(site, "recorded");
    size_t leaves = (size_t)load->call.ranks;
    RT_TRY(rt_inputs_new(RT_RECORDED, leaves, json_array_size(rows), &load->inputs));
    RT_EACH (row, rows) {
        const char *at = json_is_string(row) ? json_string_value(row) : "";
        for (size_t leaf = 0; leaf < leaves; leaf++)
            RT_REQUIRE(rt_scan_double(&at, &rt_inputs_row(load->inputs, leaf)[row_index]),
                       "%s: recorded row %zu is corrupt", rt_get_text(site, "name"), row_index + 1);
    }
    load->source = rt_phrase_of("%s", rt_get_text(site, "name"));
    return RT_OK;
}

/* Sites come worst first, so a size takes the rows and the root of the worst site that uses it. */
static rt_status add_site(const json_t *site, rt_call call, rt_workload *workload) {
    RT_EACH (shape, rt_get(site, "counts")) {
        double count = rt_get_number(shape, "count");
        if (!(count >= 1 && count * (double)rt_call_element_bytes(&call) <= MOST_MESSAGE_BYTES))
            continue;
        rt_load *load;
        call.count = (int)count;
        RT_TRY(rt_workload_add(workload, &call, &load));
        load->calls = fmax(load->calls, 0) + fmax(rt_get_number(shape, "calls"), 0);
        if (!load->inputs && json_array_size(rt_get(site, "recorded")) > 0)
            RT_TRY(read_rows(site, load));
    }
    return RT_OK;
}

static void drop_rarest(rt_workload *workload) {
    rt_load *end = workload->loads + --workload->count;
    rt_load *rarest = end;
    for (rt_load *load = workload->loads; load < end; load++)
        rarest = load->calls < rarest->calls ? load : rarest;
    rt_inputs_free(rarest->inputs);
    memmove(rarest, rarest + 1, (size_t)(end - rarest) * sizeof *rarest);
}

/* A job that was killed, or whose calls were hidden, may make others yet. An older audit may lack
 * the count. */
static rt_presence presence_of(const json_t *audit, const char *key) {
    double calls = rt_get_number(audit, key);
    bool saw_all = json_is_true(rt_get(audit, "complete"));
    RT_EACH (passed, rt_get(audit, "not_audited"))
        saw_all &= !rt_text_is(passed, "reason", "hidden-binding");
    if (calls > 0)
        return RT_PRESENT;
    return saw_all && calls == 0 ? RT_ABSENT : RT_UNKNOWN;
}

rt_status rt_workload_from_audit(const json_t *audit, int ranks, rt_workload *workload,
                                 json_t *omissions) {
    RT_REQUIRE(rt_text_is(audit, "command", "audit"), "is not an audit, but a result of %s",
               rt_get_text(audit, "command"));
    RT_OWNED_BY(json_t) *sizes_seen = json_object();
    rt_phrase too_large = {""};
    size_t others = 0;
    RT_EACH (site, rt_get(audit, "results")) {
        rt_call call;
        if (!read_call(site, &call)) {
            others++;
        } else if (call.ranks <= ranks) {
            RT_TRY(add_site(site, call, workload));
        } else if (!rt_get(sizes_seen, rt_phrase_of("%d", call.ranks).text)) {
            rt_put_flag(sizes_seen, rt_phrase_of("%d", call.ranks).text, true);
            rt_phrase_list(&too_large, rt_phrase_of("%d", call.ranks).text);
        }
    }
    RT_REQUIRE(workload->count > 0 || !too_large.text[0],
               "its communicators of %s ranks cannot be run in a job of %d", too_large.text, ranks);
    RT_REQUIRE(workload->count > 0,
               "has no blocking allreduce or reduce on two ranks or more to tune");
    if (too_large.text[0])
        json_array_append_new(
            omissions,
            json_sprintf(
                "Not measured: the audit's communicators of %s ranks cannot be run in a job of %d.",
                too_large.text, ranks));
    if (others > 0)
        json_array_append_new(omissions,
                              json_sprintf("Not measured: %zu site%s other than a blocking "
                                           "allreduce or reduce on two ranks or more.",
                                           others, rt_plural(others)));
    if (workload->count > MOST_LOADS)
        json_array_append_new(
            omissions, json_sprintf("Measured the %d most called of the audit's %zu message sizes.",
                                    MOST_LOADS, workload->count));
    while (workload->count > MOST_LOADS)
        drop_rarest(workload);
    workload->non_commutative_ops = presence_of(audit, "non_commutative_calls");
    workload->derived_types = presence_of(audit, "derived_type_calls");
    return RT_OK;
}
