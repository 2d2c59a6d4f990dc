#include "audit/runtime/process.h"

#include "audit/runtime/interpose.h"
#include "base/launcher.h"
#include "base/text.h"
#include "io/start_monitor.h"
#include "report/terminal.h"

#include <errno.h>
#include <link.h>
#include <unistd.h>

static pid_t loaded_in; /* a forked child says nothing */
static bool mpi_started;

static int list_mpi_library(struct dl_phdr_info *object, size_t size, void *names) {
    (void)size;
    const char *slash = strrchr(object->dlpi_name, '/');
    if (slash && (rt_after_prefix(slash, "/libmpi.so") || rt_after_prefix(slash, "/libmpich.so")))
        rt_phrase_list(names, slash + 1);
    return 0;
}

void rt_require_own_mpi(void) {
    rt_phrase loaded = {""};
    dl_iterate_phdr(list_mpi_library, &loaded);
    if (!strchr(loaded.text, ','))
        return;
    rt_dismiss_start_monitor();
    if (rt_launched_rank() > 0)
        sleep(1); /* or the launcher might end rank 0 before it has spoken */
    else
        fprintf(stderr,
                "roundtree: %s uses another MPI than the audit library was built for (both of %s "
                "are loaded); build roundtree with the program's mpicc\n",
                program_invocation_short_name, loaded.text);
    _exit(RT_BAD_INPUT);
}

void rt_note_mpi_started(void) {
    mpi_started = true;
    rt_dismiss_start_monitor();
}

void rt_warn_unaudited(const char *message) {
    static atomic_flag spoken = ATOMIC_FLAG_INIT;
    if (atomic_flag_test_and_set(&spoken) || rt_launched_rank() > 0)
        return;
    rt_dismiss_start_monitor();
    rt_print_message("roundtree: warning", message);
}

void rt_note_unaudited_call(void) {
    if (mpi_started && rt_nesting == 0)
        rt_warn_unaudited("the program made a reduction after its audit had ended, as in a session "
                          "that outlives MPI_Finalize; such calls are not audited");
}

/* Another MPI's Fortran may never call our MPI_Init. */
__attribute__((constructor)) static void on_load(void) {
    loaded_in = getpid();
    rt_require_own_mpi();
}

__attribute__((destructor)) static void on_unload(void) {
    int initialized = 0;
    int finalized = 0;
    if (getpid() != loaded_in)
        return;
    PMPI_Initialized(&initialized);
    PMPI_Finalized(&finalized);
    if (initialized && !mpi_started)
        rt_warn_unaudited(
            rt_phrase_of("no audit was made: %s called MPI past the audit library. It probably "
                         "opens MPI with dlopen, as Julia does, or links MPI ahead of the audit",
                         program_invocation_short_name)
                .text);
    else if (finalized && rt_audit.active)
        rt_warn_unaudited("MPI ended before the audit's review, as when a session stays open; "
                          "roundtree report can still read the spools");
}
