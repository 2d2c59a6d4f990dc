#include "compare/extrema.h"

rt_status rt_find_lone_extremum(const rt_audit_result *a, const rt_audit_result *b,
                                rt_call_path *path) {
    const rt_audited_site *of_a = rt_faulty_extremum(a);
    const rt_audited_site *of_b = rt_faulty_extremum(b);
    if ((of_a != NULL) == (of_b != NULL))
        return RT_OK;
    return rt_record_copy(rt_call_path_schema(), &(of_a ? of_a : of_b)->call, path);
}

rt_status rt_heed_lone_extremum(const rt_call_path *path, rt_audit_comparison *comparison) {
    rt_divergence *divergence = comparison->document.divergence;
    if (!path->name || !rt_is_within_rounding(divergence))
        return RT_OK;
    rt_set_reason(divergence, RT_FAULTY_EXTREMUM);
    divergence->call = 0;
    divergence->difference = NAN;
    rt_call_path_clear(&divergence->site);
    return rt_record_copy(rt_call_path_schema(), path, &divergence->site);
}
