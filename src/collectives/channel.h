/* Where our collectives' messages travel, apart from the user's. */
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

typedef struct rt_channel {
    MPI_Comm comm, user_comm;
    int rank, rank_count; /* in user_comm */
    int tag;
    int *peers; /* if `comm` is shared: each rank's place in it, or -1 until that is needed */
    rt_buffer scratch;                                                        /* of an exchange */
    rt_buffer input_scratch, pair_scratch, accumulator_scratch, word_scratch; /* of exact sums */
    rt_tree *hierarchy;
} rt_channel;

/* A channel on a duplicate of the communicator, which is freed with it. Collective at its first
 * call on a communicator. */
int rt_channel_of(MPI_Comm comm, rt_channel **channel);

int rt_refuse_intercommunicator(MPI_Comm comm);

/* Whether the process is between MPI_Init and MPI_Finalize. Outside that time it has only sessions.
 */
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
