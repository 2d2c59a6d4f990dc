#include "audit/runtime/interception/intercept.h"

#include "audit/runtime/interception/handles.h"
#include "audit/runtime/interception/operands.h"
#include "audit/runtime/interception/requests.h"
#include "audit/runtime/interception/unaudited.h"
#include "audit/runtime/recording/paths.h"
#include "base/stack.h"

/* A call is counted if it is audited, or is skipped for a reason that the report gives. */
static bool is_counted(const rt_plan *plan) {
    return plan->communicator || plan->kind.skipped != RT_NOT_SKIPPED;
}

/* Every reduction is a step, whether or not it is audited. `path` is 0 if it is not yet known. */
static const rt_step_log *begin_step(const rt_reduction *r, uint64_t path) {
    const rt_step_log *steps = rt_steps_of(r->comm);
    if (!steps)
        return NULL;
    rt_step step = {.path = path ? path : rt_path_of(r->call),
                    .count = (uint64_t)r->elements,
                    .root = (uint32_t)r->root,
                    .collective = (uint8_t)r->collective};
    if (rt_is_datatype(r->type))
        rt_describe_operands(r->op, r->type, &step);
    rt_begin_step(steps, step);
    return steps;
}

void rt_intercept(const rt_reduction *reduction, rt_interception *interception) {
    rt_plan *plan = &interception->plan;
    interception->gathering = NULL;
    interception->steps = NULL;
    plan->communicator = NULL;
    plan->path = 0;
    plan->kind.skipped = RT_NOT_SKIPPED;
    if (reduction->origin == RT_FROM_WRAPPER || (rt_audit.records_nothing && !rt_audit.replaces))
        return;
    if (rt_audit.active) {
        rt_plan_make(reduction, plan);
        interception->steps = begin_step(reduction, plan->path);
    } else if (reduction->origin == RT_FROM_PROGRAM) {
        rt_note_unaudited_call();
    }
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
    if (interception->gathering)
        code = gather(reduction, interception, code, request);
    if (interception->steps && code == MPI_SUCCESS)
        rt_end_step(interception->steps);
    if (!is_counted(&interception->plan))
        return code;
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
