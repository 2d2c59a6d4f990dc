/* The two halves of a reduction's wrapper, for any mode. */
#ifndef RT_AUDIT_RUNTIME_INTERCEPT_H
#define RT_AUDIT_RUNTIME_INTERCEPT_H

#include "audit/runtime/replace.h"
#include "audit/runtime/sampling.h"

typedef struct rt_interception {
    rt_plan plan;
    rt_sampling sampling;
} rt_interception;

void rt_intercept(const rt_reduction *reduction, rt_interception *interception);
/* `request` is read for the modes that have one. */
void rt_intercepted(const rt_reduction *reduction, rt_interception *interception, int code,
                    const MPI_Request *request);

/* Between the halves: whether --replace has made the call. */
static inline bool rt_replaced(const rt_reduction *r, const rt_interception *interception,
                               int *code) {
    return rt_audit.replacement && interception->plan.communicator &&
           rt_run_replacement(r, &interception->plan, code);
}

#endif
