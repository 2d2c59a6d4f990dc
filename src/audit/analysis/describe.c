/* The figures of each call site, and of the job. */
#include "audit/analysis/site_table.h"

#include <inttypes.h>

static void describe_errors(rt_audited_site *result, const rt_site_errors *errors,
                            const rt_call *call) {
    result->sampled = errors->slots / rt_call_components(call);
    result->calls_sampled = errors->calls;
    result->nan_sums = errors->nan_sums;
    result->infinite_sums = errors->infinite_sums;
    if (errors->slots > 0 && rt_blocking_form(call->collective) == RT_ALLREDUCE)
        result->ranks_agree = rt_flag_of(errors->disagreements == 0);
    result->unexplained_sums = errors->unexplained;
    result->flushed_sums = errors->flushed;
    if (errors->sums == 0)
        return;
    const rt_worst *worst = &errors->worst;
    double all_digits = rt_formats[call->format].precision * log10(2);
    result->measured_rms = (double)sqrtl(errors->squares / (long double)errors->sums);
    result->max_abs_error = errors->max_abs;
    result->rms_ulps = (double)sqrtl(errors->ulp_squares / (long double)errors->sums);
    result->max_ulps = worst->ulps;
    result->condition_number = fmin(worst->condition, DBL_MAX);
    /* A correctly rounded sum, at half an ulp, has lost nothing. */
    result->digits_lost = fmin(log10(fmax(2 * worst->ulps, 1)), all_digits);
    result->worst_call = (double)worst->call;
    result->worst_element = (double)(worst->slot / rt_call_components(call));
    for (size_t bin = 0; bin < RT_TIME_BINS; bin++)
        rt_add_number(&result->max_ulps_over_time,
                      errors->max_ulps_by_time[bin] < 0 ? NAN : errors->max_ulps_by_time[bin]);
}

rt_status rt_describe_site(const rt_site_table *table, const rt_merged_site *entry,
                           rt_audited_site *result) {
    const rt_site *site = &entry->site;
    rt_call call = {.collective = (rt_collective)site->collective,
                    .format = (rt_format)site->format,
                    .is_complex = site->is_complex};
    result->collective = call.collective;
    rt_set_text(&result->type, rt_call_type_name(&call));
    result->leaves = site->ranks;
    result->calls = site->calls;
    uint64_t listed_calls = 0;
    for (size_t i = 0; i < entry->size_count; i++) {
        rt_count_calls *size;
        RT_TRY(RT_APPEND_RECORD(rt_count_calls, result->counts, size));
        *size = (rt_count_calls){entry->sizes[i].count, entry->sizes[i].calls};
        rt_add_range(&result->count_ranges, size->count, size->count);
        listed_calls += size->calls;
    }
    if (listed_calls + 1 < site->calls) /* a kill can come between the two counters */
        rt_add_note(&result->notes, "It was called with more different counts than are listed.");
    result->time_share = fmin(site->seconds / entry->callers / table->job.seconds, 1);
    describe_errors(result, &entry->errors, &call);
    if (site->first_bad_call == 0)
        return RT_OK;
    RT_TRY(RT_NEW_RECORD(rt_first_not_finite, result->first_not_finite));
    *result->first_not_finite = (rt_first_not_finite){
        site->bad_is_nan ? RT_NAN : RT_INFINITY, site->bad_in_input ? RT_IN_INPUT : RT_IN_RESULT,
        entry->bad_rank, site->first_bad_call};
    return RT_OK;
}

static rt_status describe_skipped_calls(const rt_spool_header *job, rt_audit_result *audit) {
#define DESCRIPTION(id, name, description) description,
    static const char *const descriptions[] = {RT_EACH_SKIP_REASON(DESCRIPTION)};
    for (rt_skip_reason reason = 0; reason < RT_SKIP_REASONS; reason++) {
        rt_skipped_calls *skipped;
        if (job->skipped[reason] == 0)
            continue;
        RT_TRY(RT_APPEND_RECORD(rt_skipped_calls, audit->not_audited, skipped));
        skipped->reason = reason;
        rt_set_text(&skipped->description, descriptions[reason]);
        skipped->calls = job->skipped[reason];
    }
    audit->non_commutative_calls = (double)job->non_commutative_calls;
    if (job->derived_type_calls != RT_NOT_COUNTED)
        audit->derived_type_calls = (double)job->derived_type_calls;
    if (job->non_commutative_calls > 0)
        rt_add_note(&audit->notes,
                    "The job used a non-commutative op, in %" PRIu64
                    " call%s. Do not force a ring on "
                    "it: Open MPI would apply that to this op too, and get it wrong.",
                    job->non_commutative_calls, rt_plural(job->non_commutative_calls));
    return RT_OK;
}

static void note_sampling(const rt_spool_header *job, rt_audit_result *audit) {
    double calls = 0;
    double sampled = 0;
    double elements = 0;
    for (size_t i = 0; i < audit->results.count; i++) {
        calls += (double)audit->results.items[i].calls;
        sampled += (double)audit->results.items[i].calls_sampled;
        elements += (double)audit->results.items[i].sampled;
    }
    rt_add_note(
        &audit->notes, "Checked %.0f elements in %.0f sampled calls, of %.0f calls by one rank. %s",
        elements, sampled, calls,
        job->samples_everything ? "Sampling was set to all."
                                : "Each site's first calls are sampled, and ever fewer later "
                                  "ones; --sample all checks everything.");
    audit->ran_out_of_room = job->ran_out_of_room;
    if (job->ran_out_of_room)
        rt_add_note(&audit->notes,
                    "A spool could not grow, so fewer calls were sampled than were asked for.");
}

static size_t count_causes(const rt_audit_result *audit, rt_cause first, rt_cause last) {
    size_t count = 0;
    for (size_t i = 0; i < audit->results.count; i++)
        count += audit->results.items[i].cause >= first && audit->results.items[i].cause <= last;
    return count;
}

static rt_phrase conclusion_of(const rt_audit_result *audit) {
    const rt_audited_site *worst = audit->results.items;
    size_t troubled = count_causes(audit, RT_CAUSE_CANCELLATION, RT_CAUSE_WRONG_RESULT);
    if (audit->results.count == 0)
        return rt_phrase_of("The job made no floating-point MPI_SUM that could be audited.");
    if (troubled == 0 && !isnan(worst->max_ulps))
        return rt_phrase_of(
            "No sampled sum lost more than ordinary rounding; the largest error is %.3g ulps.",
            worst->max_ulps);
    if (troubled == 0)
        return rt_phrase_of("No call was sampled on all of its ranks, so no error is known.");
    rt_phrase sentence = rt_phrase_of("%zu of %zu sites lost accuracy. The worst is %.200s",
                                      troubled, audit->results.count, worst->call.name);
    if (worst->digits_lost > 0)
        rt_phrase_append(&sentence, ", by up to %.1f digits", worst->digits_lost);
    rt_phrase_append(&sentence, "; the cause is %s.", rt_cause_names[worst->cause]);
    return sentence;
}

rt_status rt_describe_job(const rt_site_table *table, bool complete, rt_audit_result *audit) {
    const rt_spool_header *job = &table->job;
    RT_TRY(RT_NEW_RECORD(rt_job_summary, audit->environment));
    rt_job_summary *environment = audit->environment;
    rt_set_text(&environment->mpi_library, job->library);
    rt_set_text(&environment->program, job->program);
    environment->ranks = job->ranks;
    environment->seconds = job->seconds;
    rt_set_text(&environment->sample, job->samples_everything ? "all" : "bounded");
    audit->complete = rt_flag_of(complete);
    rt_set_text(&audit->title,
                rt_phrase_of("Audit of %s on %u rank%s for %.3g s, %s", job->program, job->ranks,
                             rt_plural(job->ranks), job->seconds, job->library)
                    .text);
    rt_phrase conclusion = conclusion_of(audit);
    size_t unsampled = count_causes(audit, RT_CAUSE_UNSAMPLED, RT_CAUSE_UNSAMPLED);
    if (unsampled > 0)
        rt_phrase_append(&conclusion, " Nothing is known of %zu unsampled site%s.", unsampled,
                         rt_plural(unsampled));
    rt_set_text(&audit->conclusion, conclusion.text);
    RT_TRY(describe_skipped_calls(job, audit));
    note_sampling(job, audit);
    if (job->replacement[0]) {
        rt_set_text(&environment->replace, job->replacement);
        rt_add_note(&audit->notes,
                    "Blocking allreduce and reduce sums were replaced by %s. That cannot undo "
                    "differences in the ranks' local sums, which change with the rank count.",
                    job->replacement);
    }
    if (!complete)
        rt_add_note(&audit->notes,
                    "The job has not reached MPI_Finalize. This is what it had done so far, "
                    "without the library's trees, which only a running job can give.");
    rt_add_note(&audit->notes,
                "The audit file holds samples of the job's data; share it as you would the data.");
    return RT_OK;
}
