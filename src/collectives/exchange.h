/* The steps from which our allreduce algorithms are made.
 *
 * An exchange is one rank's state during one allreduce. An algorithm is a "schedule": a function
 * that every rank runs, and that calls the steps below in some order. The steps deal with
 * datatypes, ops and scratch memory, so a schedule says only who sends which elements to whom.
 * ring.c is the shortest example. */
#ifndef RT_COLLECTIVES_EXCHANGE_H
#define RT_COLLECTIVES_EXCHANGE_H

#include "collectives/channel.h"

/* Open MPI's MPI_Reduce_local crashes in a program that uses sessions alone. Our algorithms then
 * add floating-point sums themselves, and refuse other ops. */
bool rt_can_reduce_locally(void);

typedef struct rt_exchange {
    rt_channel *channel;
    /* Where this rank's partial sums are. It starts at the input. Once a schedule has added into
     * `result` and wants to add to those sums again, it sets this to `result`. */
    const char *own;
    char *result;
    int elements;
    MPI_Datatype type;
    MPI_Op op;
    MPI_Aint extent, true_lower_bound, true_extent; /* of `type`, in bytes */
    bool has_gaps; /* the datatype is not contiguous, so memcpy cannot copy it */
    void (*add)(const void *left, void *sums, int count); /* in place of `op`, or NULL */
} rt_exchange;

/* Consecutive elements of the vector. */
typedef struct rt_range {
    int first, count;
} rt_range;

/* It is run on two ranks or more, with one element or more, and must leave the whole result on
 * every rank. `argument` is what rt_exchange_run was given. */
typedef int rt_schedule(rt_exchange *exchange, const void *argument);

/* Checks the arguments and deals with empty vectors and lone ranks; then runs the schedule. */
int rt_exchange_run(const void *send, void *receive, int count, MPI_Datatype type, MPI_Op op,
                    MPI_Comm comm, rt_schedule *schedule, const void *argument);

/* The same on a given channel. */
int rt_exchange_run_on(rt_channel *channel, const void *send, void *receive, int count,
                       MPI_Datatype type, MPI_Op op, rt_schedule *schedule, const void *argument);

/* An allreduce in place, of `count` elements of a predefined type that `add` combines. */
static inline rt_exchange rt_exchange_of(rt_channel *channel, void *elements, size_t count,
                                         MPI_Datatype type, size_t element_bytes,
                                         void (*add)(const void *, void *, int)) {
    return (rt_exchange){.channel = channel,
                         .own = elements,
                         .result = elements,
                         .elements = (int)count,
                         .type = type,
                         .extent = (MPI_Aint)element_bytes,
                         .true_extent = (MPI_Aint)element_bytes,
                         .add = add};
}

/* In these steps either peer may be MPI_PROC_NULL, and empty ranges send nothing. */

/* Sends the elements `out` of `source` to the rank `to`, while receiving the elements `in` of
 * the result from the rank `from`. */
int rt_exchange_copy(rt_exchange *x, const char *source, rt_range out, int to, rt_range in,
                     int from);

/* The same, but the elements `in` of the result become what is received plus those of `own`. */
int rt_exchange_add(rt_exchange *x, const char *source, rt_range out, int to, rt_range in,
                    int from);

/* Two ranks exchange their whole vectors, and both add them. The lower rank's is the left operand
 * on both, since an op that commutes need not do so bit for bit: MPI_MAX of a NaN does not. */
int rt_exchange_add_mutually(rt_exchange *x, int peer);

#endif
