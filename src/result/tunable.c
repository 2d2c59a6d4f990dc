/* Which sites of an audit `tune` can advise on, and how much error each has at a message size. */
#include "result/audit.h"

bool rt_tunable_call(const rt_audited_site *site, rt_call *call) {
    if (site->leaves < 2 || site->leaves > INT32_MAX || !site->type || site->user_op ||
        rt_is_extremum_site(site) ||
        (site->collective != RT_ALLREDUCE && site->collective != RT_REDUCE))
        return false;
    *call = (rt_call){.collective = site->collective,
                      .ranks = (int)site->leaves,
                      .in_place = site->in_place == RT_YES};
    return rt_set_call_type(call, site->type) && rt_formats[call->format].bytes > 2;
}

/* An audit file may hold any number, so the error is capped to keep its square finite. */
#define LARGEST_RMS 1e100

double rt_squared_error_at(const rt_audited_site *site, const rt_count_calls *size) {
    double rms = fmin(fmax(site->measured_rms, 0), LARGEST_RMS);
    return (double)size->calls * (double)size->count * rms * rms;
}
