/* What `tune` tunes for. A workload is a list of loads. A load is one kind of call, given by its
 * rank count, collective, datatype and element count, together with any sums that an audit
 * recorded of it. */
#ifndef RT_TUNE_WORKLOAD_H
#define RT_TUNE_WORKLOAD_H

#include "base/text.h"
#include "model/call.h"
#include "model/inputs.h"
#include "result/audit.h"

/* Rows stand for the job only if the sites that have them cause this share of its squared error. */
#define RT_LEAST_RECORDED_SHARE 0.8

/* One recorded sum. */
typedef struct rt_load_row {
    int root;         /* of its call, if that is a reduce */
    uint64_t element; /* its position in the vector */
    double sums;      /* how many of the job's sums it stands for */
    double weight;    /* the total of their weights */
    uint64_t digest;  /* a hash of its terms */
    const char *text; /* its terms as the audit has them; valid only while that is being read */
} rt_load_row;

typedef struct rt_load {
    rt_call call;      /* of a reduce, with the root whose rows weigh most */
    double calls;      /* how often one rank made the call; NaN if unknown */
    rt_inputs *inputs; /* the terms of the rows; NULL if the command's own inputs are to be used */
    RT_LIST_OF(rt_load_row) rows; /* all different, and sorted by root and element */

    /* The rest covers the sites that make this call and have some weight. Each pair is the total of
     * them all, and that of those with rows. */
    double sums, weight;
    double squared_error, recorded_squared_error;
    double scaled_squares, recorded_scaled_squares; /* weighted */
    double most_scaled_squares;                     /* of the worst site that has rows */
    rt_phrase source;                               /* the name of that site */
} rt_load;

/* Whether a job makes some kind of call. */
typedef enum rt_presence { RT_UNKNOWN, RT_ABSENT, RT_PRESENT } rt_presence;

/* The loads are sorted by rank count, then collective, then bytes. Zero-initialise it. */
typedef struct rt_workload {
    rt_load *loads;
    size_t count, capacity;
    uint64_t other_calls; /* of floating-point sums that have no load, by one rank */
    rt_presence non_commutative_ops, derived_types; /* in any reduction, tuned or not */
} rt_workload;

#define RT_SCOPED_WORKLOAD __attribute__((cleanup(rt_workload_clear))) rt_workload

void rt_workload_clear(rt_workload *workload);

/* Finds or adds the load of a call. *load is valid until the next one is added. */
rt_status rt_workload_add(rt_workload *workload, const rt_call *call, rt_load **load);

/* Adds the audit's blocking allreduces and reduces that have at most `ranks` ranks. weights[i] is
 * how much each sum of the audit's result i counts. Sentences on what was left out are added to
 * `omissions`. */
rt_status rt_workload_from_audit(const rt_audit_result *audit, const double *weights, int ranks,
                                 rt_workload *workload, rt_texts *omissions);

#endif
