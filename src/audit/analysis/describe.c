/* The figures of each call site, and of the job. */
#include "audit/analysis/site_table.h"

#include <inttypes.h>

static void put_errors(json_t *result, const rt_site_errors *errors, const rt_call *call) {
    rt_put_count(result, "sampled", errors->slots / rt_call_components(call));
    rt_put_count(result, "calls_sampled", errors->calls);
    rt_put_count(result, "nan_sums", errors->nan_sums);
    rt_put_count(result, "infinite_sums", errors->infinite_sums);
    if (errors->slots > 0 && rt_blocking_form(call->collective) == RT_ALLREDUCE)
        rt_put_flag(result, "ranks_agree", errors->disagreements == 0);
    if (errors->unexplained > 0)
        rt_put_count(result, "unexplained_sums", errors->unexplained);
    if (errors->flushed > 0)
        rt_put_count(result, "flushed_sums", errors->flushed);
    if (errors->sums == 0)
        return;
    const rt_worst *worst = &errors->worst;
    double all_digits = rt_formats[call->format].precision * log10(2);
    rt_put_number(result, "measured_rms",
                  (double)sqrtl(errors->squares / (long double)errors->sums));
    rt_put_number(result, "max_abs_error", errors->max_abs);
    rt_put_number(result, "rms_ulps",
                  (double)sqrtl(errors->ulp_squares / (long double)errors->sums));
    rt_put_number(result, "max_ulps", worst->ulps);
    rt_put_number(result, "condition_number", fmin(worst->condition, DBL_MAX));
    /* A correctly rounded sum, at half an ulp, has lost nothing. */
    rt_put_number(result, "digits_lost", fmin(log10(fmax(2 * worst->ulps, 1)), all_digits));
    rt_put_count(result, "worst_call", worst->call);
    rt_put_count(result, "worst_element", worst->slot / rt_call_components(call));
    for (size_t bin = 0; bin < RT_TIME_BINS; bin++)
        rt_append(result, "max_ulps_over_time",
                  rt_json_number(
                      errors->max_ulps_by_time[bin] < 0 ? NAN : errors->max_ulps_by_time[bin]));
}

void rt_describe_site(const rt_site_table *table, const rt_merged_site *entry) {
    const rt_site *site = &entry->site;
    json_t *result = entry->result;
    rt_call call = {.collective = (rt_collective)site->collective,
                    .format = (rt_format)site->format,
                    .is_complex = site->is_complex};
    rt_put_text(result, "collective", rt_collective_names[site->collective]);
    rt_put_text(result, "type", rt_call_type_name(&call));
    rt_put_count(result, "leaves", site->ranks);
    rt_put_count(result, "calls", site->calls);
    uint64_t listed_calls = 0;
    for (size_t i = 0; i < entry->size_count; i++) {
        json_t *size = rt_append(result, "counts", json_object());
        rt_put_count(size, "count", entry->sizes[i].count);
        rt_put_count(size, "calls", entry->sizes[i].calls);
        rt_append_range(result, "count_ranges", entry->sizes[i].count, entry->sizes[i].count);
        listed_calls += entry->sizes[i].calls;
    }
    if (listed_calls + 1 < site->calls) /* a kill can come between the two counters */
        rt_note(result, "It was called with more different counts than are listed.");
    rt_put_number(result, "time_share",
                  fmin(site->seconds / entry->callers / table->job.seconds, 1));
    put_errors(result, &entry->errors, &call);
    if (site->first_bad_call == 0)
        return;
    json_t *sighting = json_pack("{ss ss}", "value", site->bad_is_nan ? "NaN" : "infinity", "in",
                                 site->bad_in_input ? "input" : "result");
    rt_put_count(sighting, "rank", entry->bad_rank);
    rt_put_count(sighting, "call", site->first_bad_call);
    json_object_set_new(result, "first_not_finite", sighting);
}

static void put_skipped_calls(const rt_spool_header *job, json_t *document) {
    static const char *const reasons[RT_SKIP_REASONS][2] = {
        [RT_OTHER_OP] = {"op", "an op other than MPI_SUM"},
        [RT_OTHER_TYPE] = {"type", "a type other than single or double precision"},
        [RT_DERIVED_TYPE] = {"derived-type", "a derived datatype"},
        [RT_INTERCOMMUNICATOR] = {"intercommunicator", "an intercommunicator"},
        [RT_OTHER_JOB] = {"other-job", "a communicator with ranks of another job"},
        [RT_DEVICE_BUFFER] = {"device-buffer", "a device buffer, which the host cannot read"},
        [RT_SWITCHED_OFF] = {"switched-off", "switched off by MPI_Pcontrol"},
        [RT_NO_ROOM] = {"no-room", "no room for more call sites"},
        [RT_HIDDEN_BINDING] = {"hidden-binding", "a Fortran binding that bypasses the C interface"},
        [RT_UNKNOWN_COMMUNICATOR] = {"unknown-communicator", "a communicator of unknown origin"},
        [RT_THROUGH_PMPI] = {"pmpi", "a sum called by its PMPI name, as other tools do"},
    };
    json_object_set_new(document, "not_audited", json_array());
    for (size_t reason = 0; reason < RT_SKIP_REASONS; reason++)
        if (job->skipped[reason] > 0)
            rt_put_count(rt_append(document, "not_audited",
                                   json_pack("{ss ss}", "reason", reasons[reason][0], "description",
                                             reasons[reason][1])),
                         "calls", job->skipped[reason]);
    rt_put_count(document, "non_commutative_calls", job->non_commutative_calls);
    if (job->derived_type_calls != RT_NOT_COUNTED)
        rt_put_count(document, "derived_type_calls", job->derived_type_calls);
    if (job->non_commutative_calls > 0)
        rt_note(document,
                "The job used a non-commutative op, in %" PRIu64
                " call%s. Do not force a ring on it: "
                "Open MPI would apply that to this op too, and get it wrong.",
                job->non_commutative_calls, rt_plural(job->non_commutative_calls));
}

static void note_sampling(const rt_spool_header *job, json_t *document) {
    double calls = 0;
    double sampled = 0;
    double elements = 0;
    RT_EACH (result, rt_get(document, "results")) {
        calls += rt_get_number(result, "calls");
        sampled += rt_get_number(result, "calls_sampled");
        elements += rt_get_number(result, "sampled");
    }
    rt_note(document, "Checked %.0f elements in %.0f sampled calls, of %.0f calls by one rank. %s",
            elements, sampled, calls,
            job->samples_everything ? "Sampling was set to all."
                                    : "Each site's first calls are sampled, and ever fewer later "
                                      "ones; --sample all checks everything.");
    if (!job->ran_out_of_room)
        return;
    rt_put_flag(document, "ran_out_of_room", true);
    rt_note(document, "A spool could not grow, so fewer calls were sampled than were asked for.");
}

static size_t count_cause(const json_t *results, const char *cause) {
    size_t count = 0;
    RT_EACH (result, results)
        count += rt_text_is(result, "cause", cause);
    return count;
}

static rt_phrase conclusion_of(const json_t *results) {
    const json_t *worst = json_array_get(results, 0);
    size_t troubled = json_array_size(results) - count_cause(results, "rounding") -
                      count_cause(results, "none") - count_cause(results, "unsampled");
    if (!worst)
        return rt_phrase_of("The job made no floating-point MPI_SUM that could be audited.");
    if (troubled == 0 && rt_get(worst, "max_ulps"))
        return rt_phrase_of(
            "No sampled sum lost more than ordinary rounding; the largest error is %.3g ulps.",
            rt_get_number(worst, "max_ulps"));
    if (troubled == 0)
        return rt_phrase_of("No call was sampled on all of its ranks, so no error is known.");
    rt_phrase sentence =
        rt_phrase_of("%zu of %zu sites lost accuracy. The worst is %.200s", troubled,
                     json_array_size(results), rt_get_text(worst, "name"));
    if (rt_get_number(worst, "digits_lost") > 0)
        rt_phrase_append(&sentence, ", by up to %.1f digits", rt_get_number(worst, "digits_lost"));
    rt_phrase_append(&sentence, "; the cause is %s.", rt_get_text(worst, "cause"));
    return sentence;
}

void rt_describe_job(const rt_site_table *table, bool complete, json_t *document) {
    const rt_spool_header *job = &table->job;
    json_t *environment = rt_get(document, "environment");
    rt_put_text(document, "command", "audit");
    rt_put_text(environment, "mpi_library", job->library);
    rt_put_text(environment, "program", job->program);
    rt_put_count(environment, "ranks", job->ranks);
    rt_put_number(environment, "seconds", job->seconds);
    rt_put_text(environment, "sample", job->samples_everything ? "all" : "bounded");
    rt_put_flag(document, "complete", complete);
    rt_put_text(document, "title",
                rt_phrase_of("Audit of %s on %u rank%s for %.3g s, %s", job->program, job->ranks,
                             rt_plural(job->ranks), job->seconds, job->library)
                    .text);
    rt_phrase conclusion = conclusion_of(rt_get(document, "results"));
    size_t unsampled = count_cause(rt_get(document, "results"), "unsampled");
    if (unsampled > 0)
        rt_phrase_append(&conclusion, " Nothing is known of %zu unsampled site%s.", unsampled,
                         rt_plural(unsampled));
    rt_put_text(document, "conclusion", conclusion.text);
    put_skipped_calls(job, document);
    note_sampling(job, document);
    if (job->replacement[0]) {
        rt_put_text(environment, "replace", job->replacement);
        rt_note(document,
                "Blocking allreduce and reduce sums were replaced by %s. That cannot undo "
                "differences in "
                "the ranks' local sums, which change with the rank count.",
                job->replacement);
    }
    if (!complete)
        rt_note(document, "The job has not reached MPI_Finalize. This is what it had done so far, "
                          "without the library's trees, which only a running job can give.");
    rt_note(document,
            "The audit file holds samples of the job's data; share it as you would the data.");
}
