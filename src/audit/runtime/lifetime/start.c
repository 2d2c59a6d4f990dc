/* Starting the audit: reading its settings from the environment, and opening its spools. */
#include "audit/runtime/lifetime/lifetime.h"

#include "audit/runtime/interception/communicators.h"
#include "audit/runtime/lifetime/output.h"
#include "audit/runtime/ordering/budget.h"
#include "audit/runtime/recording/paths.h"
#include "audit/runtime/recording/spool_writer.h"
#include "audit/runtime/replacing/replace.h"
#include "base/clock.h"
#include "base/hash.h"
#include "mpi/library.h"

#include <errno.h>
#include <unistd.h>

/* Rank 0's settings hold for all, since a launcher may not pass the environment on to every rank.
 */
typedef struct settings {
    rt_job_entry job;
    uint64_t run;
    int path_frames;
    size_t most_gathered_bytes;
    rt_replacement replacement, otherwise;
    double order_timeout;
    bool records_nothing;
    char folder[sizeof rt_audit.folder];
} settings;

static int read_path_frames(void) {
    const char *text = getenv("ROUNDTREE_FRAMES");
    uint64_t frames = RT_MOST_PATH_FRAMES;
    if (!text || !*text || (rt_scan_count(&text, &frames) && !*text && frames >= 1))
        return (int)RT_MIN(frames, RT_MOST_PATH_FRAMES);
    rt_audit_warn("ROUNDTREE_FRAMES must be a whole number from 1; it is ignored");
    return RT_MOST_PATH_FRAMES;
}

static size_t read_replace_memory(void) {
    enum { DEFAULT_MIB = 64, MOST_MIB = 1 << 30 };
    const char *text = getenv("ROUNDTREE_REPLACE_MEMORY");
    uint64_t mib = DEFAULT_MIB;
    if (!text || !*text || (rt_scan_count(&text, &mib) && !*text))
        return (size_t)RT_MIN(mib, MOST_MIB) << 20;
    rt_audit_warn("ROUNDTREE_REPLACE_MEMORY must be a whole number of MiB; it is ignored");
    return (size_t)DEFAULT_MIB << 20;
}

static bool read_record_none(void) {
    const char *text = getenv("ROUNDTREE_RECORD");
    if (text && *text && strcmp(text, "samples") != 0 && strcmp(text, "none") != 0)
        rt_audit_warn("ROUNDTREE_RECORD must be samples or none, not '%.40s'; it is ignored", text);
    return text && strcmp(text, "none") == 0;
}

static bool read_fix_order(void) {
    const char *text = getenv("ROUNDTREE_FIX_ORDER");
    if (text && *text && strcmp(text, "0") != 0 && strcmp(text, "1") != 0)
        rt_audit_warn("ROUNDTREE_FIX_ORDER must be 0 or 1, not '%.40s'; no order is fixed", text);
    return text && strcmp(text, "1") == 0;
}

/* The default outlasts the turns that ranks take on a host with several of them to a core. */
static double read_order_timeout(void) {
    enum { DEFAULT_SECONDS = 1, MOST_SECONDS = 86400 };
    const char *text = getenv("ROUNDTREE_ORDER_TIMEOUT");
    double seconds = DEFAULT_SECONDS;
    if (!text || !*text || (rt_scan_double(&text, &seconds) && !*text && seconds > 0))
        return RT_MIN(seconds, MOST_SECONDS);
    rt_audit_warn("ROUNDTREE_ORDER_TIMEOUT must be a positive number of seconds; it is ignored");
    return DEFAULT_SECONDS;
}

static void read_replacement(const char *variable, char *name, rt_replacement *replacement) {
    const char *text = getenv(variable);
    if (text && *text && rt_read_replacement(text, replacement) == RT_OK)
        snprintf(name, RT_LONGEST_REPLACEMENT + 1, "%s", text);
    else if (text && *text)
        rt_audit_warn("%s names no algorithm of ours, but '%.40s'; it replaces nothing", variable,
                      text);
}

static const char *only_of(const settings *s) {
    const char *patterns = getenv("ROUNDTREE_ONLY");
    return rt_audit.rank == 0 && s->job.replacement[0] && patterns && *patterns ? patterns : NULL;
}

static void read_settings(settings *s) {
    const char *sample = getenv("ROUNDTREE_SAMPLE");
    s->job.samples_everything = sample && strcmp(sample, "all") == 0;
    if (sample && *sample && !s->job.samples_everything && strcmp(sample, "bounded") != 0)
        rt_audit_warn("ROUNDTREE_SAMPLE must be all or bounded, not '%.40s'; sampling is bounded",
                      sample);
    read_replacement("ROUNDTREE_REPLACE", s->job.replacement, &s->replacement);
    if (only_of(s))
        read_replacement("ROUNDTREE_OTHERWISE", s->job.otherwise, &s->otherwise);
    s->job.fixes_order = read_fix_order();
    if (s->job.fixes_order)
        s->order_timeout = read_order_timeout();
    s->run = rt_hash((uint64_t)getpid(), rt_bits(rt_wall_seconds()));
    snprintf(s->job.library, sizeof s->job.library, "%.95s", rt_library_version().text);
    snprintf(s->job.program, sizeof s->job.program, "%s", program_invocation_short_name);
    s->path_frames = read_path_frames();
    s->most_gathered_bytes = read_replace_memory();
    s->records_nothing = read_record_none();
    if (s->records_nothing) /* with no folder, the job's counters stay in memory */
        return;
    rt_audit_claim_output();
    memcpy(s->folder, rt_audit.folder, sizeof s->folder);
}

static uint64_t count_tags(MPI_Comm comm) {
    enum { IN_EVERY_MPI = 32767 };
    int *greatest;
    int found = 0;
    PMPI_Comm_get_attr(comm, MPI_TAG_UB, &greatest, &found);
    return found ? (uint64_t)*greatest : IN_EVERY_MPI;
}

void rt_audit_start(MPI_Comm comm) {
    int ranks;
    PMPI_Comm_rank(comm, &rt_audit.rank);
    PMPI_Comm_size(comm, &ranks);
    rt_audit.comm = comm;
    rt_audit.ranks = (uint64_t)ranks;
    rt_audit.tags = count_tags(comm);
    rt_audit.speaks = rt_audit.rank == 0;
    rt_audit.warned = false;

    settings s = {.job.ranks = (uint32_t)ranks};
    if (rt_audit.rank == 0)
        read_settings(&s);
    PMPI_Bcast(&s, sizeof s, MPI_BYTE, 0, comm);
    s.job.rank = (uint32_t)rt_audit.rank;
    rt_audit.replaces = s.job.replacement[0];
    rt_audit.records_nothing = s.records_nothing;
    rt_audit.replacement = s.replacement;
    rt_audit.otherwise = s.otherwise;
    rt_audit.path_frames = s.path_frames;
    rt_audit.most_gathered_bytes = s.most_gathered_bytes;
    rt_audit.reached_gather_limit = false;
    memcpy(rt_audit.folder, s.folder, sizeof s.folder);

    enum { SPOOL_ERROR, NO_MEMORY, TROUBLES };
    int troubles[TROUBLES] = {[SPOOL_ERROR] = rt_chunks_open(s.run)};
    troubles[NO_MEMORY] = !rt_spool_start(&s.job);
    if (rt_audit.replaces)
        troubles[NO_MEMORY] |= !rt_replacement_start(only_of(&s));
    PMPI_Allreduce(MPI_IN_PLACE, troubles, TROUBLES, MPI_INT, MPI_MAX, comm);
    if (troubles[NO_MEMORY]) {
        rt_audit_warn("out of memory; the job runs without an audit");
        rt_chunks_close();
        rt_chunks_remove_file();
        PMPI_Comm_free(&rt_audit.comm);
        return;
    }
    if (troubles[SPOOL_ERROR])
        rt_audit_warn("%s: %s; the job runs on, but some samples would not survive a crash",
                      rt_audit.folder, strerror(troubles[SPOOL_ERROR]));
    if (only_of(&s))
        rt_audit.job->only = rt_spool_add_text(only_of(&s));
    PMPI_Comm_set_errhandler(comm, MPI_ERRORS_RETURN);
    rt_communicators_start();
    rt_budget_start(s.order_timeout);
    rt_audit.fixes_order = s.job.fixes_order;
    rt_audit.has_ended = false;
    rt_audit.start_seconds = rt_wall_seconds();
    rt_audit.active = true;
}
