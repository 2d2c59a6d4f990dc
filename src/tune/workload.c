#include "tune/workload.h"

#include <roundtree/tree.h>

#include "base/map.h"

enum { MOST_LOADS = 48 };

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

/* False for a site that cannot be tuned. */
static bool read_call(const rt_audited_site *site, rt_call *call) {
    if (site->leaves < 2 || site->leaves > INT32_MAX || !site->type || site->user_op ||
        (site->collective != RT_ALLREDUCE && site->collective != RT_REDUCE))
        return false;
    *call = (rt_call){.collective = site->collective,
                      .ranks = (int)site->leaves,
                      .in_place = site->in_place == RT_YES};
    /* Only the top sites have a root. */
    call->root = call->reader = site->root > 0 && site->root < call->ranks ? (int)site->root : 0;
    for (unsigned bits = 0; bits < 4; bits++) {
        call->format = bits & 1 ? RT_F32 : RT_F64;
        call->is_complex = bits & 2;
        if (strcmp(site->type, rt_call_type_name(call)) == 0)
            return true;
    }
    return false;
}

static rt_status read_rows(const rt_audited_site *site, rt_load *load) {
    size_t leaves = (size_t)load->call.ranks;
    RT_TRY(rt_inputs_new(RT_RECORDED, leaves, site->recorded.count, &load->inputs));
    for (size_t row = 0; row < site->recorded.count; row++) {
        const char *at = site->recorded.items[row];
        for (size_t leaf = 0; leaf < leaves; leaf++)
            RT_REQUIRE(rt_scan_double(&at, &rt_inputs_row(load->inputs, leaf)[row]),
                       "%s: recorded row %zu is corrupt", site->call.name, row + 1);
    }
    load->source = rt_phrase_of("%s", site->call.name);
    return RT_OK;
}

/* Sites come worst first, so a size takes the rows and the root of the worst site that uses it. */
static rt_status add_site(const rt_audited_site *site, rt_call call, rt_workload *workload) {
    for (size_t i = 0; i < site->counts.count; i++) {
        rt_count_calls size = site->counts.items[i];
        if (size.count < 1 || size.count > RT_MAX_MESSAGE_BYTES / rt_call_element_bytes(&call))
            continue;
        rt_load *load;
        call.count = (int)size.count;
        RT_TRY(rt_workload_add(workload, &call, &load));
        load->calls = fmax(load->calls, 0) + (double)size.calls;
        if (!load->inputs && site->recorded.count > 0)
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
        if (!read_call(&audit->results.items[i], &call)) {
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
    workload->non_commutative_ops = presence_of(audit, audit->non_commutative_calls);
    workload->derived_types = presence_of(audit, audit->derived_type_calls);
    return RT_OK;
}
