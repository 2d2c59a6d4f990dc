/* A channel carries the messages of our collectives on one of the user's communicators, and
 * keeps their scratch memory from call to call.
 *
 * The messages travel on another communicator, so that no receive of the user's can match them.
 * In the library that is a duplicate of the user's (kept_channels.c). In an audit, all channels
 * share the audit's own communicator.
 *
 * Functions in this folder that return an int return an MPI error code, unless they say
 * otherwise. */
#ifndef RT_COLLECTIVES_CHANNEL_H
#define RT_COLLECTIVES_CHANNEL_H

#include <roundtree/mpi.h>

#include "base/memory.h"

/* RT_TRY for MPI error codes. */
#define RT_MPI_TRY(call)                                                                           \
    do {                                                                                           \
        int mpi_code_ = (call);                                                                    \
        if (mpi_code_ != MPI_SUCCESS)                                                              \
            return mpi_code_;                                                                      \
    } while (0)

typedef struct rt_channel {
    MPI_Comm comm;        /* on which the messages travel */
    MPI_Comm user_comm;   /* whose ranks take part */
    int rank, rank_count; /* in user_comm */
    int tag;
    /* If `comm` is shared, each rank's number in it, or -1 until that is needed. Otherwise NULL. */
    int *peers;
    rt_buffer scratch;             /* what an exchange receives before it adds */
    rt_buffer input_scratch;       /* the exact allreduce's copy of an input that is in place */
    rt_buffer pair_scratch;        /* the bounded pairs of that allreduce */
    rt_buffer accumulator_scratch; /* see rt_scratch_accumulators */
    rt_buffer word_scratch;        /* accumulators packed for a message */
    rt_tree *hierarchy; /* the hierarchical algorithm's tree, once known; the channel owns it */
} rt_channel;

/* Finds the communicator's channel. The first call on a communicator is collective, and makes
 * the duplicate. The channel is freed when the communicator is. */
int rt_channel_of(MPI_Comm comm, rt_channel **channel);

/* MPI_ERR_COMM for an intercommunicator. */
int rt_refuse_intercommunicator(MPI_Comm comm);

/* Whether the process is between MPI_Init and MPI_Finalize. Outside that time it can use MPI
 * only through sessions. */
bool rt_world_is_running(void);

/* Releases the memory of those channels whose communicators were never freed. It is for the end of
 * a process's use of MPI, and makes no MPI call. */
void rt_channels_finish(void);

/* A channel that shares a communicator with others, and so uses none up. Not collective. The caller
 * sets `comm`, which must hold all the ranks, a `tag` that no concurrent channel has, and if
 * need be the `hierarchy`. */
int rt_channel_new_shared(MPI_Comm user_comm, rt_channel **channel);

/* Makes no MPI call. */
void rt_channel_free(rt_channel *channel);

/* The number in `comm` of a rank of user_comm. */
int rt_channel_peer(rt_channel *channel, int rank);

/* Sends `out` to one rank while receiving `in` from another, and blocks until both are done. Ranks
 * are numbered as in user_comm. A side with MPI_PROC_NULL or with no elements is skipped. */
int rt_channel_transfer(rt_channel *channel, MPI_Datatype type, const void *out, int out_elements,
                        int to, void *in, int in_elements, int from);

/* Makes the buffer at least this large. Its contents are not kept. */
int rt_channel_reserve(const rt_channel *channel, rt_buffer *buffer, size_t bytes);

/* Calls the user's error handler, and returns the code. */
int rt_channel_out_of_memory(const rt_channel *channel);

#endif
