#include "audit/runtime/interception/intercept.h"

#include "audit/runtime/interception/process.h"
#include "audit/runtime/interception/requests.h"
#include "base/stack.h"

static bool is_counted(const rt_plan *plan) {
    return plan->communicator || plan->kind.skipped != RT_NOT_SKIPPED;
}

void rt_intercept(const rt_reduction *reduction, rt_interception *interception) {
    rt_plan *plan = &interception->plan;
    interception->gathering = NULL;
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

typedef struct blocking_gather {
    const rt_reduction *reduction;
    rt_interception *interception;
} blocking_gather;

static int gather_and_finish(void *context) {
    const blocking_gather *g = context;
    rt_gathering *gathering = g->interception->gathering;
    RT_MPI_TRY(rt_gathering_begin(gathering, g->reduction, NULL));
    if (rt_gathering_finish(gathering, &g->interception->plan))
        rt_count_replaced(&g->interception->sampling);
    return MPI_SUCCESS;
}

/* Nonblocking collectives can take more stack than the blocking one that the program called. */
static __attribute__((noinline)) int gather(const rt_reduction *reduction,
                                            rt_interception *interception, int code,
                                            MPI_Request *request) {
    if (code == MPI_SUCCESS && reduction->mode == RT_BLOCKING)
        code =
            rt_call_with_stack_room(gather_and_finish, &(blocking_gather){reduction, interception});
    else if (code == MPI_SUCCESS)
        code = rt_gathering_begin(interception->gathering, reduction, request);
    if (code != MPI_SUCCESS || reduction->mode == RT_BLOCKING)
        rt_gathering_free(RT_TAKE(interception->gathering));
    return code;
}

int rt_intercepted(const rt_reduction *reduction, rt_interception *interception, int code,
                   MPI_Request *request) {
    if (!is_counted(&interception->plan))
        return code;
    if (interception->gathering)
        code = gather(reduction, interception, code, request);
    if (code == MPI_SUCCESS)
        rt_plan_accept(&interception->plan);
    if (reduction->mode == RT_PERSISTENT) {
        interception->sampling = (rt_sampling){0};
        if (code == MPI_SUCCESS)
            rt_requests_add(*request, &interception->plan, &interception->sampling,
                            interception->gathering, true);
        return code;
    }
    rt_sampling_stop_clock(&interception->sampling);
    if (reduction->mode == RT_BLOCKING || code != MPI_SUCCESS)
        rt_sampling_end(&interception->plan, &interception->sampling, code == MPI_SUCCESS);
    else if (rt_sampling_needs_result(&interception->sampling) || interception->gathering)
        rt_requests_add(*request, &interception->plan, &interception->sampling,
                        interception->gathering, false);
    return code;
}
