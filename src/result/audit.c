#include "result/audit.h"

const char *rt_audit_shortfall(const rt_audit_result *audit) {
    if (audit->missing_ranks.count > 0)
        return "the job or its audit was cut short, and some ranks' spools are missing";
    if (audit->complete != RT_YES)
        return "the job or its audit was cut short";
    if (audit->ran_out_of_room)
        return "there was no room for all the samples that were asked for";
    for (size_t i = 0; i < audit->not_audited.count; i++)
        if (audit->not_audited.items[i].reason == RT_NO_ROOM)
            return "there was no room for all the call sites";
    return NULL;
}

double rt_unexamined_calls(const rt_audit_result *audit) {
    double calls = 0;
    for (size_t i = 0; i < audit->unexamined.count; i++)
        calls += (double)audit->unexamined.items[i].calls;
    return calls;
}

const rt_audited_site *rt_faulty_extremum(const rt_audit_result *audit) {
    for (size_t i = 0; i < audit->results.count; i++)
        if (rt_is_extremum_site(&audit->results.items[i]) &&
            rt_is_fault(audit->results.items[i].cause))
            return &audit->results.items[i];
    return NULL;
}

void rt_keep_only_sums(rt_audit_result *audit) {
    size_t kept = 0;
    for (size_t i = 0; i < audit->results.count; i++) {
        rt_audited_site site = audit->results.items[i];
        if (rt_is_extremum_site(&site))
            rt_audited_site_clear(&site);
        else
            audit->results.items[kept++] = site;
    }
    audit->results.count = kept;
}

void rt_ignore_sites(rt_audit_result *audit, const char *pattern) {
    size_t before = audit->results.count + audit->unexamined.count;
    size_t kept = 0;
    for (size_t i = 0; i < audit->results.count; i++) {
        rt_audited_site site = audit->results.items[i];
        if (rt_path_matches(&site.call, pattern))
            rt_audited_site_clear(&site);
        else
            audit->results.items[kept++] = site;
    }
    audit->results.count = kept;
    kept = 0;
    for (size_t i = 0; i < audit->unexamined.count; i++) {
        rt_unexamined calls = audit->unexamined.items[i];
        if (rt_path_matches(&calls.call, pattern))
            rt_unexamined_clear(&calls);
        else
            audit->unexamined.items[kept++] = calls;
    }
    audit->unexamined.count = kept;
    audit->ignored_sites += before - audit->results.count - kept;
}
