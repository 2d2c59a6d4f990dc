#include "audit/runtime/interception/intercept.h"

#include "audit/runtime/interception/requests.h"
#include "audit/runtime/interception/unaudited.h"
#include "base/stack.h"

/* A call is counted if it is audited, or is skipped for a reason that the report gives. */
static bool is_counted(const rt_plan *plan) {
    return plan->communicator || plan->kind.skipped != RT_NOT_SKIPPED;
}

void rt_intercept(const rt_reduction *reduction, rt_interception *interception) {
    rt_plan *plan = &interception->plan;
    interception->gathering = NULL;
    plan->communicator = NULL;
    plan->kind.skipped = RT_NOT_SKIPPED;
    if (reduction->origin == RT_FROM_WRAPPER || (rt_audit.records_nothing && !rt_audit.replaces))
        return;
    if (rt_audit.active)
        rt_plan_make(reduction, plan);
    else if (reduction->origin == RT_FROM_PROGRAM)
        rt_note_unaudited_call();
    if (is_counted(plan) && reduction->mode != RT_PERSISTENT)
        rt_recording_begin(plan, &interception->recording);
}

typedef struct gathered_call {
    const rt_reduction *reduction;
    rt_interception *interception;
    MPI_Request *request;
} gathered_call;

static int begin_gathering(void *context) {
    const gathered_call *call = context;
    rt_interception *interception = call->interception;
    RT_MPI_TRY(rt_gathering_begin(interception->gathering, call->reduction, call->request));
    if (call->reduction->mode == RT_BLOCKING &&
        rt_gathering_finish(interception->gathering, &interception->plan))
        rt_count_replaced(&interception->recording);
    return MPI_SUCCESS;
}

/* Our collectives can take far more stack than the one that the program called. */
static __attribute__((noinline)) int gather(const rt_reduction *reduction,
                                            rt_interception *interception, int code,
                                            MPI_Request *request) {
    if (code == MPI_SUCCESS)
        code = rt_call_with_stack_room(begin_gathering,
                                       &(gathered_call){reduction, interception, request});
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
        interception->recording = (rt_recording){0};
        if (code == MPI_SUCCESS)
            rt_requests_add(*request, &interception->plan, &interception->recording,
                            interception->gathering, true);
        return code;
    }
    rt_recording_stop_clock(&interception->recording);
    if (reduction->mode == RT_BLOCKING || code != MPI_SUCCESS)
        rt_recording_end(&interception->plan, &interception->recording, code == MPI_SUCCESS);
    else if (rt_recording_needs_result(&interception->recording) || interception->gathering)
        rt_requests_add(*request, &interception->plan, &interception->recording,
                        interception->gathering, false);
    return code;
}
