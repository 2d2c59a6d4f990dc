/* What our allreduce algorithms share: a private communicator, and the steps they are made of. */
#ifndef RT_COLLECTIVES_CHANNEL_H
#define RT_COLLECTIVES_CHANNEL_H

#include <roundtree/mpi.h>

#include "base/memory.h"

#define RT_MPI_TRY(call)                                                                           \
    do {                                                                                           \
        int mpi_code_ = (call);                                                                    \
        if (mpi_code_ != MPI_SUCCESS)                                                              \
            return mpi_code_;                                                                      \
    } while (0)

/* Where the messages of one communicator's allreduces travel. */
typedef struct rt_channel {
    MPI_Comm comm, user_comm;
    int rank, size; /* in user_comm */
    int tag;
    int *peers; /* if `comm` is shared: each rank's place in it, or -1 until that is needed */
    rt_buffer scratch, exact_scratch;
    rt_tree *hierarchy;
} rt_channel;

/* A channel on a duplicate of the communicator, kept on it as an attribute. Collective at its first
 * call on a communicator. */
int rt_channel_of(MPI_Comm comm, rt_channel **channel);

/* For a process that goes on to start MPI anew, when none of those channels is left. */
void rt_channels_finish(void);

/* A channel that shares a communicator with others, and so uses none up. Not collective. The caller
 * sets `comm`, which must hold all the ranks, and a `tag` that no concurrent channel has. */
int rt_channel_new_shared(MPI_Comm user_comm, rt_channel **channel);

/* Makes no MPI call. */
void rt_channel_free(rt_channel *channel);

/* The number in `comm` of a rank of user_comm. */
int rt_channel_peer(rt_channel *channel, int rank);

/* Makes the buffer at least this large. Its contents are not kept. */
int rt_channel_reserve(const rt_channel *channel, rt_buffer *buffer, size_t bytes);

/* Calls the user's error handler, and returns the code. */
int rt_channel_out_of_memory(const rt_channel *channel);

/* Open MPI's MPI_Reduce_local crashes in a program that uses sessions alone. Our algorithms then
 * add floating-point sums themselves, and refuse other ops. */
bool rt_can_reduce_locally(void);

/* One allreduce in progress. */
typedef struct rt_exchange {
    rt_channel *channel;
    const char *own; /* this rank's partial sums: its input until it first adds, then `result` */
    char *result;
    int count;
    MPI_Datatype type;
    MPI_Op op;
    MPI_Aint extent, true_lower_bound, true_extent;
    bool has_gaps;
    void (*add)(const void *left, void *sums, int count); /* in place of `op`, or NULL */
} rt_exchange;

typedef struct rt_range {
    int first, count;
} rt_range;

typedef int rt_schedule(rt_exchange *exchange, const void *argument);

/* Checks the arguments and deals with empty vectors and lone ranks; then runs the schedule. */
int rt_exchange_run(const void *send, void *receive, int count, MPI_Datatype type, MPI_Op op,
                    MPI_Comm comm, rt_schedule *schedule, const void *argument);

/* The same on a given channel. */
int rt_exchange_run_on(rt_channel *channel, const void *send, void *receive, int count,
                       MPI_Datatype type, MPI_Op op, rt_schedule *schedule, const void *argument);

/* These take no argument. */
rt_schedule rt_schedule_ring, rt_schedule_binomial, rt_schedule_recursive_doubling,
    rt_schedule_rabenseifner, rt_schedule_hierarchical, rt_schedule_exact;

/* Recursive doubling or, with `halving`, Rabenseifner's algorithm. */
int rt_exchange_butterfly(rt_exchange *x, bool halving);

/* In these steps either peer may be MPI_PROC_NULL, and empty ranges send nothing. */

/* Sends `out` of `source` to one rank, while receiving `in` of the result from another. */
int rt_exchange_copy(rt_exchange *x, const char *source, rt_range out, int to, rt_range in,
                     int from);

/* The same, but the result's range becomes what is received plus this rank's own. */
int rt_exchange_add(rt_exchange *x, const char *source, rt_range out, int to, rt_range in,
                    int from);

/* Two ranks exchange their whole vectors, and both add them. The lower rank's is the left operand
 * on both, since an op that commutes need not do so bit for bit: MPI_MAX of a NaN does not. */
int rt_exchange_add_mutually(rt_exchange *x, int peer);

#endif
