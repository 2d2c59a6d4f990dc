/* Ending the audit: the review of its samples, its file, and the clean-up. */
#include "audit/runtime/lifetime/lifetime.h"

#include "audit/parallel/job_review.h"
#include "audit/runtime/interception/requests.h"
#include "audit/runtime/lifetime/giving_up.h"
#include "audit/runtime/lifetime/output.h"
#include "audit/runtime/lifetime/unrecorded.h"
#include "audit/runtime/ordering/receives.h"
#include "audit/runtime/recording/paths.h"
#include "audit/runtime/recording/sites.h"
#include "audit/runtime/recording/spool_writer.h"
#include "audit/runtime/recording/steps.h"
#include "audit/runtime/replacing/replace.h"
#include "base/clock.h"
#include "conclusions/audit.h"
#include "mpi/waiting.h"

#include <errno.h>
#include <fenv.h>
#include <locale.h>

static void release_samples(void) {
    rt_chunks_release(RT_SAMPLE_CHUNK);
}

enum { DISK_WAS_FULL, REACHED_GATHER_LIMIT, TROUBLES };

/* A user who sees the same results under --replace would conclude that the sums do not matter. That
 * is wrong if some sums were not replaced, so we say so. */
static void warn_of_unreplaced_sums(const rt_audit_result *audit, bool reached_limit) {
    if (audit->unreplaced_calls > 0 && reached_limit)
        rt_audit_warn("%s Nonblocking sums were left to the library where the pending ones would "
                      "have taken over %zu MiB; to replace them too, set ROUNDTREE_REPLACE_MEMORY "
                      "to more MiB.",
                      rt_replacement_sentence(audit).text, rt_audit.most_gathered_bytes >> 20);
    else if (audit->unreplaced_calls > 0 && (!rt_audit.has_only || audit->replaced_calls == 0))
        rt_audit_warn("%s", rt_replacement_sentence(audit).text);
}

/* Sets the bool at `is_written` on every rank, once the audit is known to be whole. */
static void review_job(void *is_written) {
    bool *written = is_written;
    const rt_job_review job = {rt_audit.comm, rt_sole_replacement(), rt_chunks_visit,
                               release_samples};
    RT_SCOPED_RECORD(rt_audit_result, audit);
    const int own_troubles[TROUBLES] = {[DISK_WAS_FULL] = rt_chunks_overflowed(),
                                        [REACHED_GATHER_LIMIT] = rt_audit.reached_gather_limit};
    int troubles[TROUBLES] = {0};
    rt_audit.job->seconds = rt_wall_seconds() - rt_audit.start_seconds;
    rt_status status = rt_review_job(&job, &audit);
    rt_reduce_politely(own_troubles, troubles, TROUBLES, MPI_INT, MPI_LOR, rt_audit.comm);
    if (status != RT_OK)
        rt_audit_warn_of_failure();
    *written = rt_audit.rank == 0 && status == RT_OK && rt_audit_write(&audit);
    warn_of_unreplaced_sums(&audit, troubles[REACHED_GATHER_LIMIT]);
    if (audit.environment && audit.environment->order_timeouts > 0)
        rt_audit_warn("%s", rt_order_sentence(audit.environment).text);
    if (audit.ran_out_of_room)
        rt_audit_warn("%s: there was no room for all the samples", rt_audit.output);
    if (troubles[DISK_WAS_FULL])
        rt_audit_warn("%s: the disk had no room for all the samples, so some were kept in memory",
                      rt_audit.folder);
    rt_broadcast_politely(written, sizeof *written, rt_audit.comm);
}

/* Returns whether the audit was written. */
static bool review_or_give_up(void) {
    static bool written; /* not on the stack, as an abandoned broadcast may yet arrive */
    written = false;
    if (rt_run_or_give_up(review_job, &written) == RT_OK)
        return written;
    if (!written && rt_must_warn_of_giving_up()) {
        rt_audit.speaks = true;
        rt_audit_warn_of_failure();
    }
    return false;
}

static void wait_for_all_ranks(void *unused) {
    (void)unused;
    rt_wait_for_all_politely(rt_audit.comm);
}

static void close_spool(bool is_audit_written) {
    rt_chunks_close();
    if (!is_audit_written)
        return;
    /* NFS keeps a file that any process of the host has open, and so its folder. */
    rt_run_or_give_up(wait_for_all_ranks, NULL);
    rt_chunks_remove_file();
}

/* The program may trap floating-point exceptions, flush subnormals or print decimal commas, and
 * Fortran reports the exceptions raised when it stops. The review must neither feel nor alter any.
 */
void rt_audit_finish(void) {
    if (!atomic_exchange(&rt_audit.active, false))
        return;
    int saved_errno = errno;
    fenv_t saved_arithmetic;
    fegetenv(&saved_arithmetic);
    fesetenv(FE_DFL_ENV);
    locale_t plain = newlocale(LC_ALL_MASK, "C", (locale_t)0);
    locale_t saved_locale = uselocale(plain);
    rt_audit.fixes_order = false;
    rt_receives_finish();
    rt_requests_finish();
    rt_steps_finish();
    bool written = false;
    if (rt_audit.records_nothing)
        rt_warn_of_incomplete_cure();
    else
        written = review_or_give_up();
    rt_replacement_finish();
    rt_paths_finish();
    rt_sites_finish();
    rt_spool_finish();
    close_spool(written);
    rt_channels_finish();
    rt_communicators_finish();
    rt_free_audits_communicator();
    rt_audit.has_ended = true;
    uselocale(saved_locale);
    freelocale(plain);
    fesetenv(&saved_arithmetic);
    errno = saved_errno;
}
