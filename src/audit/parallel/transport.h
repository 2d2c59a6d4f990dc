/* Moves bytes between the ranks of a review, in a number of steps that grows as their logarithm.
 *
 * A rank that runs out of memory remembers it and drops what it cannot hold, but takes part in
 * every message, so that no other waits for ever. */
#ifndef RT_AUDIT_PARALLEL_TRANSPORT_H
#define RT_AUDIT_PARALLEL_TRANSPORT_H

#include "base/memory.h"

#include <mpi.h>

typedef struct rt_transport {
    MPI_Comm comm;
    int rank, ranks;
    char *piece;      /* NULL if there was no memory for it; then nothing may be moved */
    rt_status status; /* of this rank's first failure */
} rt_transport;

/* Release `piece` with free(). */
rt_transport rt_transport_new(MPI_Comm comm);

/* Remembers a failure. */
static inline void rt_transport_keep_failure(rt_transport *transport, rt_status status) {
    transport->status = transport->status == RT_OK ? status : transport->status;
}

/* Sends to `to`, and appends what `from` sends. Either may be MPI_PROC_NULL. */
void rt_transport_exchange(rt_transport *transport, rt_buffer out, int to, rt_byte_list *in,
                           int from);

/* Collective. Rank 0's `state` takes in all the others', along a binomial tree. */
typedef rt_status rt_packer(const void *state, rt_buffer *packed);
typedef rt_status rt_merger(void *state, const char *packed);
void rt_transport_reduce(rt_transport *transport, void *state, rt_packer *pack, rt_merger *merge);

#endif
