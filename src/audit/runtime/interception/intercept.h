/* The two halves of a reduction's wrapper, for any mode. */
#ifndef RT_AUDIT_RUNTIME_INTERCEPTION_INTERCEPT_H
#define RT_AUDIT_RUNTIME_INTERCEPTION_INTERCEPT_H

#include "audit/runtime/recording/recording.h"
#include "audit/runtime/replacing/replace.h"

typedef struct rt_interception {
    rt_plan plan;
    rt_recording recording;
    rt_gathering *gathering; /* NULL unless --replace makes one */
} rt_interception;

void rt_intercept(const rt_reduction *reduction, rt_interception *interception);
/* Returns the call's code. `request` is for the modes that have one. */
int rt_intercepted(const rt_reduction *reduction, rt_interception *interception, int code,
                   MPI_Request *request);

/* Between the halves: whether --replace has made the call. */
static inline bool rt_replaced(const rt_reduction *r, rt_interception *interception, int *code) {
    return rt_audit.replaces && interception->plan.communicator &&
           rt_replace(r, &interception->plan, &interception->recording, &interception->gathering,
                      code);
}

#endif
