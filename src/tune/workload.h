/* What to tune for: message sizes, and the numbers that they carry. */
#ifndef RT_TUNE_WORKLOAD_H
#define RT_TUNE_WORKLOAD_H

#include "base/text.h"
#include "model/call.h"
#include "model/inputs.h"
#include "result/audit.h"

/* One recorded sum. */
typedef struct rt_load_row {
    uint64_t element;
    double weight;    /* the sums of the job that it stands for */
    uint64_t digest;  /* of its inputs */
    const char *text; /* in the audit, while that is being read */
} rt_load_row;

typedef struct rt_load {
    rt_call call;
    double calls;                 /* by one rank; NaN if unknown */
    rt_inputs *inputs;            /* recorded rows; NULL for the command's INPUTS */
    RT_LIST_OF(rt_load_row) rows; /* the same, all different, in the order of their elements */
    double squared_error, recorded_squared_error; /* of all its sites, and of those with rows */
    double most_squared_error;                    /* of one site with rows, */
    rt_phrase source;                             /* which this names */
} rt_load;

/* Whether a job makes some kind of call. */
typedef enum rt_presence { RT_UNKNOWN, RT_ABSENT, RT_PRESENT } rt_presence;

/* Sorted by ranks, then collective, then bytes. Zero-initialise it. */
typedef struct rt_workload {
    rt_load *loads;
    size_t count, capacity;
    rt_presence non_commutative_ops, derived_types; /* in any reduction, tuned or not */
} rt_workload;

#define RT_SCOPED_WORKLOAD __attribute__((cleanup(rt_workload_clear))) rt_workload

void rt_workload_clear(rt_workload *workload);

/* Finds or adds the load of a call. */
rt_status rt_workload_add(rt_workload *workload, const rt_call *call, rt_load **load);

/* The blocking allreduces and reduces of an audit that fit in `ranks`. Sentences on what was left
 * out are added to `omissions`. */
rt_status rt_workload_from_audit(const rt_audit_result *audit, int ranks, rt_workload *workload,
                                 rt_texts *omissions);

#endif
