#include "sensitivity/sums.h"

#include "audit/analysis/digests.h"
#include "base/hash.h"
#include "compare/audits.h"
#include "sensitivity/runs.h"

#include "compare/bookkeeping.h"
#include <inttypes.h>

/* It does not depend on the order of the sites. */
static uint64_t digest_of_calls(const rt_audit_result *audit) {
    uint64_t digest = 0;
    for (size_t i = 0; i < audit->results.count; i++) {
        const rt_audited_site *site = &audit->results.items[i];
        digest += rt_hash_text(site->calls, site->path ? site->path : "");
    }
    return digest;
}

rt_status rt_compare_sums(const rt_study *study, size_t a, size_t b, rt_sums_compared *compared) {
    RT_SCOPED_RECORD(rt_audit_result, first);
    RT_SCOPED_RECORD(rt_audit_result, second);
    RT_SCOPED_AUDIT_COMPARISON(comparison);
    RT_TRY(rt_read_runs_audit(study, a, &first));
    RT_TRY(rt_read_runs_audit(study, b, &second));
    *compared =
        (rt_sums_compared){.calls_differ = digest_of_calls(&first) != digest_of_calls(&second)};
    if (rt_compare_audits(&first, &second, NULL, &comparison) != RT_OK) /* they share no call */
        return RT_OK;
    const rt_diff_result *d = &comparison.document;
    compared->results_differ = d->divergence->call > 0;
    uint64_t differing = 0;
    for (size_t i = 0; i < d->sites.count; i++) {
        const rt_diverging_site *site = &d->sites.items[i];
        differing += site->calls_differing;
        compared->differ_by_rounding |= !(site->first_difference > RT_CLOSEST_TIMINGS);
    }
    compared->start_apart = d->sites.count > 0 && d->sites.items[0].first_call == 1 &&
                            d->sites.items[0].first_difference > RT_CLOSEST_TIMINGS &&
                            2 * differing > d->calls_compared;
    return RT_OK;
}

/* An audit has every result of a site only if its calls are few and short, and all ranks make each.
 */
static bool has_every_result(const rt_audit_result *audit, const rt_audited_site *site) {
    enum { ELEMENTS_IN_ANY_SAMPLE = 8 };
    bool is_short = site->counts.count > 0;
    for (size_t i = 0; i < site->counts.count; i++)
        is_short &= site->counts.items[i].count <= ELEMENTS_IN_ANY_SAMPLE;
    return is_short && site->call_digests.count == site->calls && audit->environment &&
           site->leaves == audit->environment->ranks &&
           site->collective != RT_REDUCE_SCATTER_BLOCK &&
           site->collective != RT_IREDUCE_SCATTER_BLOCK;
}

rt_status rt_read_sums(rt_study *study, size_t run) {
    rt_trial_run *trial = &study->runs.items[run];
    RT_SCOPED_RECORD(rt_audit_result, audit);
    if (trial->has_read_sums || trial->failed)
        return RT_OK;
    trial->has_read_sums = true;
    RT_TRY(rt_read_runs_audit(study, run, &audit));
    uint64_t digest = 0;
    for (size_t i = 0; i < audit.results.count; i++) {
        const rt_audited_site *site = &audit.results.items[i];
        if (site->leaves > 1 && !has_every_result(&audit, site))
            return RT_OK;
        for (size_t call = 0; call < site->call_digests.count && site->leaves > 1; call++) {
            rt_saved_digest saved;
            RT_TRY(rt_read_digest(site->call_digests.items[call], &saved));
            digest += rt_hash(saved.key, saved.results);
        }
    }
    if (!rt_audit_shortfall(&audit) && rt_unexamined_calls(&audit) == 0)
        trial->sums = digest | 1;
    return RT_OK;
}

rt_status rt_count_varied_sums(rt_study *study, size_t run) {
    rt_study_result *result = study->result;
    RT_SCOPED_RECORD(rt_audit_result, audit);
    RT_TRY(rt_read_runs_audit(study, run, &audit));
    result->document.replaced_calls = audit.replaced_calls;
    result->document.unreplaced_calls = audit.unreplaced_calls;
    if (audit.environment)
        result->document.mpi4py_objects = audit.environment->mpi4py_objects;
    for (size_t i = 0; i < audit.results.count; i++) {
        const rt_audited_site *site = &audit.results.items[i];
        if (site->replaced_calls > 0)
            result->most_ranks = RT_MAX(result->most_ranks, site->leaves);
    }
    return RT_OK;
}

/* The count may be one for each host, so all we require is that the job's changes with it. */
rt_status rt_check_rank_count(const rt_study *study, size_t run) {
    RT_SCOPED_RECORD(rt_audit_result, audit);
    RT_TRY(rt_read_runs_audit(study, run, &audit));
    RT_REQUIRE(
        rt_rank_count_of(&audit) != study->result->document.ranks,
        "--ranks %" PRIu64 ": the job ran on %" PRIu64 " rank%s, as the baseline did; see that "
        "{ranks} stands where --launch takes its count, and that the launcher is that of the "
        "job's MPI library",
        study->runs.items[run].ranks, rt_rank_count_of(&audit),
        rt_plural(rt_rank_count_of(&audit)));
    return RT_OK;
}
