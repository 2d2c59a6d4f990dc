#include "audit/runtime/intercept.h"

#include "audit/runtime/process.h"
#include "audit/runtime/requests.h"

static bool is_counted(const rt_plan *plan) {
    return plan->communicator || plan->kind.skipped != RT_NOT_SKIPPED;
}

void rt_intercept(const rt_reduction *reduction, rt_interception *interception) {
    rt_plan *plan = &interception->plan;
    plan->communicator = NULL;
    plan->kind.skipped = RT_NOT_SKIPPED;
    if (reduction->origin == RT_FROM_WRAPPER)
        return;
    if (rt_audit.active)
        rt_plan_make(reduction, plan);
    else if (reduction->origin == RT_FROM_PROGRAM)
        rt_note_unaudited_call();
    if (is_counted(plan) && reduction->mode != RT_PERSISTENT)
        rt_sampling_begin(plan, &interception->sampling);
}

void rt_intercepted(const rt_reduction *reduction, rt_interception *interception, int code,
                    const MPI_Request *request) {
    if (!is_counted(&interception->plan))
        return;
    if (reduction->mode == RT_PERSISTENT) {
        interception->sampling = (rt_sampling){0};
        if (code == MPI_SUCCESS)
            rt_requests_add(*request, &interception->plan, &interception->sampling, true);
        return;
    }
    rt_sampling_stop_clock(&interception->sampling);
    if (reduction->mode == RT_BLOCKING || code != MPI_SUCCESS)
        rt_sampling_end(&interception->plan, &interception->sampling, code == MPI_SUCCESS);
    else if (rt_sampling_needs_result(&interception->sampling))
        rt_requests_add(*request, &interception->plan, &interception->sampling, false);
}
