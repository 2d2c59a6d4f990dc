#include "audit/analysis/job_results.h"

#include "conclusions/audit.h"
#include "conclusions/last_steps.h"

#include <inttypes.h>

static bool is_listed(const rt_audit_result *audit, rt_skip_reason reason) {
    for (size_t i = 0; i < audit->unexamined.count; i++)
        if (audit->unexamined.items[i].kind == reason)
            return true;
    return false;
}

/* Lists the skipped calls by their reason. Those that may be sums and have no call path are also
 * listed as unexamined here; the review has already listed the ones with a path. */
static rt_status describe_skipped_calls(const rt_job_entry *job, rt_audit_result *audit) {
    for (rt_skip_reason reason = 0; reason < RT_SKIP_REASONS; reason++) {
        rt_skipped_calls *skipped;
        rt_unexamined *unexamined;
        if (job->skipped[reason] == 0)
            continue;
        RT_TRY(RT_APPEND_RECORD(rt_skipped_calls, audit->not_audited, skipped));
        skipped->reason = reason;
        rt_set_text(&skipped->description, job->lacks_stacks && reason <= RT_OTHER_TYPE
                                               ? "another op or type"
                                               : rt_skip_description(reason));
        skipped->calls = job->skipped[reason];
        bool has_no_paths =
            job->lacks_stacks || reason == RT_NO_ROOM || reason == RT_HIDDEN_BINDING;
        if (!rt_may_hide_a_sum(reason) || !has_no_paths || is_listed(audit, reason))
            continue;
        RT_TRY(RT_APPEND_RECORD(rt_unexamined, audit->unexamined, unexamined));
        unexamined->kind = reason;
        rt_set_text(&unexamined->description, rt_skip_description(reason));
        unexamined->calls = job->skipped[reason];
    }
    return RT_OK;
}

static void describe_hazards(const rt_job_entry *job, rt_audit_result *audit) {
    audit->non_commutative_calls = (double)job->non_commutative_calls;
    if (job->derived_type_calls != RT_NOT_COUNTED)
        audit->derived_type_calls = (double)job->derived_type_calls;
    if (job->non_commutative_calls > 0)
        rt_add_note(&audit->notes,
                    "The job used a non-commutative op, in %" PRIu64
                    " call%s. Do not force a ring on "
                    "it: Open MPI would apply that to this op too, and get it wrong.",
                    job->non_commutative_calls, rt_plural(job->non_commutative_calls));
}

static void note_sampling(const rt_job_entry *job, rt_audit_result *audit) {
    double elements = 0;
    for (size_t i = 0; i < audit->results.count; i++)
        elements += (double)audit->results.items[i].sampled;
    rt_add_note(
        &audit->notes, "Checked %.0f element%s. %s", elements, rt_plural((uint64_t)elements),
        job->samples_everything ? "Sampling was set to all."
                                : "Each site's first calls are sampled, and ever fewer later "
                                  "ones; --sample all checks everything.");
}

static rt_status describe_replacement(const rt_review *review, rt_audit_result *audit) {
    const rt_job_entry *job = review->job;
    rt_job_summary *environment = audit->environment;
    RT_OWNED char *only = job->only ? rt_summary_text(review->summary, job->only) : NULL;
    rt_set_text(&environment->replace, job->replacement);
    if (job->otherwise[0])
        rt_set_text(&environment->otherwise, job->otherwise);
    for (char *rest = only; rest;)
        rt_add_text(&environment->only, strsep(&rest, "\n"));
    if (job->replaced_calls != RT_NOT_COUNTED) {
        audit->replaced_calls = (double)job->replaced_calls;
        uint64_t left =
            job->unreplaced_calls - RT_MIN(review->selecting_calls, job->unreplaced_calls);
        audit->unreplaced_calls =
            (double)(left + job->skipped[RT_ACCUMULATE] + job->skipped[RT_HIDDEN_BINDING]);
    }
    rt_add_note(&audit->notes, "A replacement cannot undo differences in the ranks' local sums, "
                               "which change with the rank count.");
    return rt_records_status();
}

rt_status rt_describe_job(const rt_review *review, bool complete) {
    const rt_job_entry *job = review->job;
    rt_audit_result *audit = review->audit;
    RT_TRY(RT_NEW_RECORD(rt_job_summary, audit->environment));
    rt_job_summary *environment = audit->environment;
    rt_set_text(&environment->mpi_library, job->library);
    rt_set_text(&environment->program, job->program);
    environment->ranks = job->ranks;
    environment->seconds = job->seconds;
    rt_set_text(&environment->sample, job->samples_everything ? "all" : "bounded");
    environment->fix_order = job->fixes_order;
    environment->arrival_waits = job->arrival_waits;
    environment->ordered_waits = job->ordered_waits;
    environment->order_timeouts = job->order_timeouts;
    environment->mpi4py = job->uses_mpi4py;
    environment->mpi4py_objects = job->uses_mpi4py == RT_MPI4PY_OBJECTS;
    audit->complete = rt_flag_of(complete);
    rt_set_text(&audit->title,
                rt_phrase_of("Audit of %s on %u rank%s for %.3g s, %s", job->program, job->ranks,
                             rt_plural(job->ranks), job->seconds, job->library)
                    .text);
    for (size_t i = 0; i < audit->waiting.count; i++)
        rt_add_note(&audit->notes, "%s", rt_waiting_sentence(&audit->waiting.items[i]).text);
    RT_TRY(describe_skipped_calls(job, audit));
    describe_hazards(job, audit);
    audit->ran_out_of_room = job->ran_out_of_room;
    if (audit->results.count > 0)
        note_sampling(job, audit);
    if (job->replacement[0])
        RT_TRY(describe_replacement(review, audit));
    if (!complete)
        rt_add_note(&audit->notes, "This is what the job had done so far, without the library's "
                                   "trees, which only a running job can give.");
    if (audit->results.count > 0)
        rt_add_note(
            &audit->notes,
            "The audit file holds samples of the job's data; share it as you would the data.");
    rt_conclude_audit(audit);
    return rt_records_status();
}
