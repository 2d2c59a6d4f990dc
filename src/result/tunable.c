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

double rt_sums_at(const rt_audited_site *site, const rt_count_calls *size) {
    rt_call call = {0};
    rt_set_call_type(&call, site->type ? site->type : "");
    return (double)size->calls * (double)size->count * (double)rt_call_components(&call);
}

/* An audit file may hold any number, so the error is capped to keep its square finite. */
static double mean_square_of(double rms) {
    const double largest_rms = 1e100;
    return pow(fmin(fmax(rms, 0), largest_rms), 2);
}

double rt_squared_error_at(const rt_audited_site *site, const rt_count_calls *size) {
    return rt_sums_at(site, size) * mean_square_of(site->measured_rms);
}

/* An older audit has no scaled error. The nearest that it has is its RMS error over the RMS of the
 * terms' magnitudes. */
double rt_scaled_squares_at(const rt_audited_site *site, const rt_count_calls *size) {
    double rms = site->scaled_rms;
    if (isnan(rms))
        rms = ldexp(site->relative_rms / site->typical_condition,
                    rt_number_types[rt_number_type_of(site)].precision);
    return rt_sums_at(site, size) * mean_square_of(rms);
}
