#include "audit/analysis/site_results.h"

#include <inttypes.h>

static rt_status add_example(const rt_extreme_sum *sum, uint64_t components,
                             rt_example_sum **example) {
    if (sum->call == 0)
        return RT_OK;
    RT_TRY(RT_NEW_RECORD(rt_example_sum, *example));
    **example = (rt_example_sum){
        sum->call, sum->slot / components, sum->exact, sum->computed, sum->error, sum->terms};
    return RT_OK;
}

static double root_of_ratio(const rt_binned *squares, long double below) {
    return rt_binned_value(squares) == 0 ? 0 : (double)sqrtl(rt_binned_value(squares) / below);
}

/* A correctly rounded sum, at half an ulp, has lost nothing. */
static double digits_in(double half_ulps, const rt_number_info *type) {
    return fmin(log10(fmax(half_ulps, 1)), type->precision * log10(2));
}

static void describe_losses(const rt_site_errors *errors, const rt_number_info *type,
                            uint64_t components, rt_audited_site *result) {
    const rt_extreme_sum *worst = &errors->worst;
    long double values = rt_binned_value(&errors->value_squares);
    result->rms_ulps =
        root_of_ratio(&errors->ulp_squares, (long double)(errors->sums - errors->zero_sums));
    result->worst_ulps = worst->score;
    result->condition_number = worst->condition;
    result->digits_lost = digits_in(2 * worst->score, type);
    result->worst_call = (double)worst->call;
    result->worst_element = floor((double)worst->slot / (double)components);
    result->relative_rms = root_of_ratio(&errors->loss_squares, values);
    result->typical_digits_lost = digits_in(ldexp(result->relative_rms, type->precision), type);
    result->typical_condition = fmax(root_of_ratio(&errors->term_squares, values), 1);
    for (size_t bin = 0; bin < RT_TIME_BINS; bin++)
        rt_add_number(&result->max_ulps_over_time,
                      errors->ulps_by_time[bin] == 0 ? NAN : errors->ulps_by_time[bin] - FLT_MIN);
}

#define COPY_COUNTER(field, test, heading) result->field = errors->field;

static rt_status describe_errors(const rt_site_errors *errors, const rt_number_info *type,
                                 uint64_t components, rt_audited_site *result) {
    RT_EACH_COUNTER(COPY_COUNTER)
    RT_TRY(add_example(&errors->faulty, components, &result->faulty_sum));
    if (errors->sums == 0 || type->class != RT_FLOATING)
        return RT_OK;
    result->measured_rms = root_of_ratio(&errors->error_squares, (long double)errors->sums);
    result->scaled_rms = root_of_ratio(&errors->scaled_squares, (long double)errors->sums);
    result->max_abs_error = errors->max_abs;
    result->max_ulps = errors->max_ulps;
    if (errors->worst.call > 0)
        describe_losses(errors, type, components, result);
    RT_TRY(add_example(&errors->worst, components, &result->worst_sum));
    return add_example(&errors->zero, components, &result->zero_sum);
}

typedef struct seen {
    rt_sighting sighting;
    rt_finiteness what;
    rt_buffer_side side;
} seen;

/* The earlier of the side's first NaN and its first infinity, or with `nan_alone` that NaN. */
static seen earliest_in(const rt_site_entry *site, rt_buffer_side side, bool nan_alone) {
    seen nan = {site->first[RT_NAN][side], RT_NAN, side};
    seen infinity = {site->first[RT_INFINITY][side], RT_INFINITY, side};
    bool nan_first = nan.sighting.call > 0 && nan.sighting.call <= infinity.sighting.call;
    return nan_alone || nan_first || infinity.sighting.call == 0 ? nan : infinity;
}

/* Sets where the site's first NaN or infinity came from, if it had one. One in a result may only be
 * the echo of one in an input, so the result counts only if it came earlier. Ranks that reach a
 * call by other paths number it otherwise, so it must be earlier by call and by sequence number. */
static rt_status add_sighting(const rt_site_entry *site, bool nan_alone,
                              rt_first_not_finite **first) {
    seen input = earliest_in(site, RT_IN_INPUT, nan_alone);
    seen output = earliest_in(site, RT_IN_RESULT, nan_alone);
    bool made_here = input.sighting.call == 0 ||
                     (output.sighting.call > 0 && output.sighting.call < input.sighting.call &&
                      output.sighting.sequence < input.sighting.sequence);
    seen found = made_here ? output : input;
    if (found.sighting.call == 0)
        return RT_OK;
    RT_TRY(RT_NEW_RECORD(rt_first_not_finite, *first));
    **first = (rt_first_not_finite){
        found.what, found.side, found.sighting.rank, found.sighting.call,
        site->first_long_call > 0 && site->first_long_call <= found.sighting.call};
    return RT_OK;
}

/* A user's op counts as a sum if no result contradicts that. But a maximum is close to the sum
 * whenever one term dominates, so some result must also differ from all its terms. */
static bool is_a_sum(const rt_site_entry *site, const rt_site_errors *errors) {
    return !(site->kind.flags & RT_HAS_USER_OP) ||
           (errors->unlike_any_term > 0 && errors->unexplained_sums + errors->flushed_sums == 0);
}

/* A sum can equal one of its terms too, so some result must also be far from the sum. */
static bool only_selects(const rt_site_entry *site, const rt_site_errors *errors) {
    return (site->kind.flags & RT_HAS_USER_OP) && errors->unlike_any_term == 0 &&
           errors->unexplained_sums > 0;
}

static rt_predefined_op op_of(uint8_t flags) {
    if (flags & RT_TAKES_MAXIMUM)
        return flags & RT_GIVES_LOCATION ? RT_MPI_MAXLOC : RT_MPI_MAX;
    if (flags & RT_TAKES_MINIMUM)
        return flags & RT_GIVES_LOCATION ? RT_MPI_MINLOC : RT_MPI_MIN;
    return RT_MPI_SUM;
}

static void describe_calls(const rt_site_entry *site, const rt_details_entry *details,
                           rt_audited_site *result) {
    result->collective = (rt_collective)site->kind.collective;
    rt_set_text(
        &result->type,
        rt_type_name_of((rt_number_type)site->kind.number, site->kind.flags & RT_IS_COMPLEX).text);
    if (details && details->datatype[0])
        rt_set_text(&result->datatype, details->datatype);
    result->user_op = site->kind.flags & RT_HAS_USER_OP;
    if (!result->user_op)
        result->op = op_of(site->kind.flags);
    result->leaves = site->kind.ranks;
    result->calls = site->calls;
}

static rt_status describe_extrema(const rt_site_entry *site, const rt_details_entry *details,
                                  rt_audited_site *result) {
    const rt_sighting *received = &site->first[RT_NAN][RT_IN_RESULT];
    result->calls_sampled = site->calls;
    if (details && details->call_balance == 0 &&
        rt_blocking_form(result->collective) == RT_ALLREDUCE)
        result->ranks_agree = rt_flag_of(details->result_balance == 0);
    if (received->call > 0) {
        RT_TRY(RT_NEW_RECORD(rt_first_not_finite, result->first_nan_result));
        *result->first_nan_result =
            (rt_first_not_finite){RT_NAN, RT_IN_RESULT, received->rank, received->call, false};
    }
    return add_sighting(site, true, &result->first_not_finite);
}

static rt_status describe_sums(const rt_review *review, const rt_site_entry *site,
                               const rt_site_errors *errors, rt_audited_site *result) {
    const rt_number_info *type = &rt_number_types[site->kind.number];
    uint64_t components = site->kind.flags & RT_IS_COMPLEX ? 2 : 1;
    result->replaced_calls = site->replaced_calls;
    rt_set_text(&result->path, rt_phrase_of("%016" PRIx64, site->path).text);
    result->time_share =
        fmin(1e-9 * (double)site->nanoseconds / site->callers / review->job->seconds, 1);
    result->op_selects = only_selects(site, errors);
    result->sampled = errors->slots / components;
    if (errors->slots > 0 && rt_blocking_form(result->collective) == RT_ALLREDUCE)
        result->ranks_agree = rt_flag_of(errors->disagreements == 0);
    if (is_a_sum(site, errors)) {
        RT_TRY(describe_errors(errors, type, components, result));
        RT_TRY(add_sighting(site, false, &result->first_not_finite));
    } else if (site->first[RT_NAN][RT_IN_RESULT].call > 0) { /* other ops may start from infinity */
        RT_TRY(add_sighting(site, true, &result->first_not_finite));
    }
    if (result->first_not_finite && result->first_not_finite->value == RT_INFINITY)
        RT_TRY(add_sighting(site, true, &result->first_nan));
    return RT_OK;
}

rt_status rt_describe_site(const rt_review *review, const rt_site_entry *site,
                           const rt_details_entry *details, const rt_site_errors *errors,
                           rt_audited_site *result) {
    describe_calls(site, details, result);
    rt_guess_buffer(&errors->type_clues, (rt_number_type)site->kind.number,
                    &result->buffer_looks_like);
    if (rt_is_extremum(site->kind.flags))
        RT_TRY(describe_extrema(site, details, result));
    else
        RT_TRY(describe_sums(review, site, errors, result));
    rt_diagnose_site(review->audit, result);
    return rt_records_status();
}
