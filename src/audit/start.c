/* Starting the audit, or refusing to. */
#include "audit/audit.h"

#include "audit/spool_writer.h"
#include "audit/watch.h"
#include "base/clock.h"
#include "base/hash.h"
#include "base/launcher.h"
#include "mpi/library.h"

#include <errno.h>
#include <link.h>
#include <unistd.h>

rt_audit_state rt_audit = {.switched_on = true, .lock = PTHREAD_MUTEX_INITIALIZER};

static int list_mpi_library(struct dl_phdr_info *object, size_t size, void *names) {
    (void)size;
    const char *slash = strrchr(object->dlpi_name, '/');
    if (slash && (rt_after_prefix(slash, "/libmpi.so") || rt_after_prefix(slash, "/libmpich.so")))
        rt_phrase_list(names, slash + 1);
    return 0;
}

/* Also at load time, since another MPI's Fortran may never call our MPI_Init. */
__attribute__((constructor)) void rt_audit_require_own_mpi(void) {
    rt_phrase loaded = {""};
    dl_iterate_phdr(list_mpi_library, &loaded);
    if (!strchr(loaded.text, ','))
        return;
    if (rt_launched_rank() > 0)
        sleep(1); /* or the launcher might end rank 0 before it has spoken */
    else
        fprintf(stderr,
                "roundtree: %s uses another MPI than the audit library was built for (both of %s "
                "are loaded); build roundtree with the program's mpicc\n",
                program_invocation_short_name, loaded.text);
    _exit(RT_BAD_INPUT);
}

/* Rank 0's settings hold for all, since a launcher may not pass the environment on to every rank.
 */
typedef struct settings {
    rt_spool_header header;
    char folder[sizeof rt_audit.folder];
} settings;

static void read_settings(settings *s) {
    const char *sample = getenv("ROUNDTREE_SAMPLE");
    s->header.samples_everything = sample && strcmp(sample, "all") == 0;
    if (sample && *sample && !s->header.samples_everything && strcmp(sample, "bounded") != 0)
        rt_audit_warn("ROUNDTREE_SAMPLE must be all or bounded, not '%.40s'; sampling is bounded",
                      sample);
    const char *replacement = getenv("ROUNDTREE_REPLACE");
    if (replacement && rt_find_own_algorithm(replacement) >= 0)
        snprintf(s->header.replacement, sizeof s->header.replacement, "%s", replacement);
    else if (replacement && *replacement)
        rt_audit_warn(
            "ROUNDTREE_REPLACE names no algorithm of ours, but '%.40s'; nothing is replaced",
            replacement);
    s->header.run = rt_hash((uint64_t)getpid(), rt_bits(rt_wall_seconds()));
    snprintf(s->header.library, sizeof s->header.library, "%.95s", rt_library_version().text);
    snprintf(s->header.program, sizeof s->header.program, "%s", program_invocation_short_name);
    rt_audit_claim_output();
    memcpy(s->folder, rt_audit.folder, sizeof s->folder);
}

void rt_audit_start(void) {
    static bool tried;
    int initialized;
    PMPI_Initialized(&initialized);
    if (tried || !initialized)
        return;
    tried = true;
    int rank;
    int ranks;
    int threading;
    PMPI_Comm_rank(MPI_COMM_WORLD, &rank);
    PMPI_Comm_size(MPI_COMM_WORLD, &ranks);
    PMPI_Query_thread(&threading);
    rt_audit.threaded = threading == MPI_THREAD_MULTIPLE;
    rt_audit.warned = rank != 0;

    settings s = {
        .header = {.magic = RT_SPOOL_MAGIC, .version = RT_SPOOL_VERSION, .ranks = (uint32_t)ranks}};
    if (rank == 0)
        read_settings(&s);
    PMPI_Bcast(&s, sizeof s, MPI_BYTE, 0, MPI_COMM_WORLD);
    s.header.rank = (uint32_t)rank;
    if (s.header.replacement[0])
        rt_audit.replacement = &rt_own_algorithms[rt_find_own_algorithm(s.header.replacement)];
    memcpy(rt_audit.folder, s.folder, sizeof s.folder);

    enum { SPOOL_ERROR, NO_MEMORY };
    int troubles[] = {[SPOOL_ERROR] = rt_spool_create(&s.header), [NO_MEMORY] = !rt_audit.tables};
    PMPI_Allreduce(MPI_IN_PLACE, troubles, RT_LENGTH(troubles), MPI_INT, MPI_MAX, MPI_COMM_WORLD);
    if (troubles[NO_MEMORY]) {
        rt_audit_warn("out of memory; the job runs without an audit");
        return;
    }
    if (troubles[SPOOL_ERROR])
        rt_audit_warn("%s: %s; the job runs on, and may leave no audit", rt_audit.folder,
                      strerror(troubles[SPOOL_ERROR]));
    rt_communicators_prepare();
    rt_audit.start_seconds = rt_wall_seconds();
    rt_audit.active = true;
}
