/* Counts the program's calls of libroundtree-mpi's exact sums. */
#include "audit/runtime/plan.h"
#include "collectives/audit_notice.h"

void rt_audit_count_exact_sum(void) {
    if (rt_audit.active)
        rt_count_skipped(RT_EXACT_ALREADY, 0);
}
