#include "audit/runtime/interception/unaudited.h"

#include "audit/monitor/start_monitor.h"
#include "audit/runtime/audit.h"
#include "base/launcher.h"
#include "report/terminal.h"

#include <unistd.h>

static pid_t loaded_in; /* a forked child says nothing */

void rt_warn_unaudited(const char *message) {
    static atomic_flag spoken = ATOMIC_FLAG_INIT;
    if (atomic_flag_test_and_set(&spoken) || rt_launched_rank() > 0)
        return;
    rt_dismiss_start_monitor();
    rt_print_message("roundtree: warning", message);
}

void rt_note_unaudited_call(void) {
    if (rt_audit.has_ended)
        rt_warn_unaudited("the program made a reduction after its audit had ended, as in a session "
                          "that outlives MPI_Finalize; such calls are not audited");
}

__attribute__((constructor)) static void on_load(void) {
    loaded_in = getpid();
}

__attribute__((destructor)) static void on_unload(void) {
    int finalized = 0;
    if (getpid() != loaded_in || !rt_audit.active || rt_audit.records_nothing)
        return;
    PMPI_Finalized(&finalized);
    if (finalized)
        rt_warn_unaudited("MPI ended before the audit's review, as when a session stays open; "
                          "roundtree report can still read the spools");
}
