/* Watching one reduction, from before the real call until its result is there. */
#ifndef RT_AUDIT_RUNTIME_SAMPLING_H
#define RT_AUDIT_RUNTIME_SAMPLING_H

#include "audit/runtime/communicators.h"
#include "audit/runtime/sites.h"

typedef enum rt_mode { RT_BLOCKING, RT_NONBLOCKING, RT_PERSISTENT } rt_mode;

typedef enum rt_origin {
    RT_FROM_PROGRAM,
    RT_FROM_TOOL,    /* by its PMPI name: another tool's own call, or the library's */
    RT_FROM_WRAPPER, /* seen already, or ours */
} rt_origin;

/* A reduction as the program made it, in any language. */
typedef struct rt_reduction {
    rt_origin origin;
    const void *caller;
    rt_collective collective;
    rt_mode mode;
    const void *send; /* or MPI_IN_PLACE */
    void *receive;
    int64_t count;      /* unused in a reduce_scatter, which has */
    const void *shares; /* one for each rank, */
    size_t share_bytes; /* each of this size */
    MPI_Datatype type;
    MPI_Op op;
    int root;
    MPI_Comm comm;
} rt_reduction;

/* What an audited reduction reads and writes. A persistent request keeps one for all its starts. */
typedef struct rt_plan {
    const void *caller;
    rt_communicator *communicator; /* NULL if the reduction is not audited */
    rt_skip_reason skipped;        /* why not; RT_NOT_SKIPPED if it is audited, or is not counted */
    rt_call call;
    uint64_t count, slots;
    uint64_t position, starts;
    const void *input;
    const void *result;
    uint64_t result_first, result_end; /* the slots that this rank receives */
} rt_plan;

typedef struct rt_sampling {
    rt_local_site *local; /* NULL if this call is not looked at */
    uint64_t call;        /* at the site */
    double start, weight; /* if it is timed, for so many calls */
    bool checks_result;   /* for NaN and infinity, sampled or not */
    rt_sample *samples;
    size_t sample_count;
} rt_sampling;

static inline bool rt_sampling_needs_result(const rt_sampling *sampling) {
    return sampling->samples || sampling->checks_result;
}

bool rt_host_can_read(const void *buffer);

/* Decides whether the reduction is audited. */
void rt_plan_make(const rt_reduction *reduction, rt_plan *plan);

/* Counts a call that is not audited. */
void rt_count_skipped(rt_skip_reason reason);

/* Just before the real call or start, just after it, and once it is complete. */
void rt_sampling_begin(rt_plan *plan, rt_sampling *sampling);
void rt_sampling_stop_clock(rt_sampling *sampling);
void rt_sampling_end(const rt_plan *plan, rt_sampling *sampling, bool succeeded);

/* The two halves of a wrapper, for any mode. `request` is read for those that have one. */
typedef struct rt_interception {
    rt_plan plan;
    rt_sampling sampling;
} rt_interception;

void rt_intercept(const rt_reduction *reduction, rt_interception *interception);
void rt_intercepted(const rt_reduction *reduction, rt_interception *interception, int code,
                    const MPI_Request *request);

/* Between the halves: makes the call with the replacement, or returns false if the library must. */
bool rt_run_replacement(const rt_reduction *r, const rt_plan *plan, int *code);

static inline bool rt_replaced(const rt_reduction *r, const rt_interception *interception,
                               int *code) {
    return rt_audit.replacement && interception->plan.communicator &&
           rt_run_replacement(r, &interception->plan, code);
}

#endif
