/* What a reduction's wrapper does before and after the library's call. It is the same for every
 * collective, whether blocking, nonblocking or persistent. wrap_reductions.c shows it in use. */
#ifndef RT_AUDIT_RUNTIME_INTERCEPTION_INTERCEPT_H
#define RT_AUDIT_RUNTIME_INTERCEPTION_INTERCEPT_H

#include "audit/runtime/recording/recording.h"
#include "audit/runtime/replacing/replace.h"

/* What the wrapper keeps from before the call until after it. */
typedef struct rt_interception {
    rt_plan plan;
    rt_recording recording;
    const rt_step_log *steps; /* NULL if the call is not kept as a step */
    rt_gathering *gathering;  /* NULL unless --replace makes one */
} rt_interception;

/* Before the call: makes its plan, and begins to record it. */
void rt_intercept(const rt_reduction *reduction, rt_interception *interception);

/* After the call, which returned `code`: ends the recording of a blocking call, and hands that of
 * any other to requests.h. `request` is NULL for a blocking call. Returns the code for the program.
 */
int rt_intercepted(const rt_reduction *reduction, rt_interception *interception, int code,
                   MPI_Request *request);

/* Between those two: returns true if --replace has made the call and set `code`, so that the
 * library must not make it. */
static inline bool rt_replaced(const rt_reduction *r, rt_interception *interception, int *code) {
    return rt_audit.replaces && interception->plan.communicator &&
           !rt_is_extremum(interception->plan.kind.flags) &&
           rt_replace(r, &interception->plan, &interception->recording, &interception->gathering,
                      code);
}

#endif
