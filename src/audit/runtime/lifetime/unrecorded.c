#include "audit/runtime/lifetime/unrecorded.h"

#include "audit/runtime/lifetime/giving_up.h"
#include "audit/runtime/lifetime/output.h"
#include "mpi/waiting.h"

#include <inttypes.h>

static void add_up_timeouts(void *total) {
    static uint64_t own; /* the spool is unmapped soon, and an abandoned sum may yet read this */
    own = rt_audit.job->order_timeouts;
    rt_reduce_politely(&own, total, 1, MPI_UINT64_T, MPI_SUM, rt_audit.comm);
}

/* Rank 0 gets the job's count. If the sum is given up, as when a rank has died, then each rank that
 * had time-outs speaks for itself. */
static uint64_t count_timeouts(void) {
    static uint64_t total; /* not on the stack, for the same reason */
    total = 0;
    if (!rt_audit.job->fixes_order || rt_run_or_give_up(add_up_timeouts, &total) == RT_OK)
        return total;
    rt_audit.speaks |= rt_audit.job->order_timeouts > 0;
    return rt_audit.job->order_timeouts;
}

static uint64_t count_unreplaced_sums(void) {
    const rt_job_entry *job = rt_audit.job;
    if (!rt_audit.replaces || (rt_audit.has_only && job->replaced_calls > 0))
        return 0;
    return job->unreplaced_calls + job->skipped[RT_ACCUMULATE] + job->skipped[RT_HIDDEN_BINDING];
}

void rt_warn_of_incomplete_cure(void) {
    uint64_t timeouts = count_timeouts();
    uint64_t unreplaced = count_unreplaced_sums();
    rt_phrase gaps = {""};
    if (timeouts > 0)
        rt_phrase_append(&gaps, "the time-out of --fix-order ran out %" PRIu64 " time%s", timeouts,
                         rt_plural(timeouts));
    if (timeouts > 0 && unreplaced > 0)
        rt_phrase_append(&gaps, " and ");
    if (unreplaced > 0)
        rt_phrase_append(&gaps, "--replace left %" PRIu64 " call%s to the library", unreplaced,
                         rt_plural(unreplaced));
    if (gaps.text[0])
        rt_audit_warn("%s, so a rerun may differ", gaps.text);
}
