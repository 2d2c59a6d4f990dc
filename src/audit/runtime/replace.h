/* Swaps one of our algorithms into a job's blocking allreduce and reduce sums. */
#ifndef RT_AUDIT_RUNTIME_REPLACE_H
#define RT_AUDIT_RUNTIME_REPLACE_H

#include "audit/runtime/plan.h"

/* Makes the call with the replacement, or returns false if the library must. */
bool rt_run_replacement(const rt_reduction *r, const rt_plan *plan, int *code);

#endif
