/* Moves byte strings of any length between the ranks of a review.
 *
 * A review must not hang the job, even if memory runs out. So a string travels in pieces that fit a
 * buffer which was allocated at the start. A rank that fails remembers that and drops what it
 * cannot hold, but it still takes part in every message, so that no other rank waits for ever. That
 * is why these functions return no status: the caller reads `status` once all ranks are through. */
#ifndef RT_AUDIT_PARALLEL_TRANSPORT_H
#define RT_AUDIT_PARALLEL_TRANSPORT_H

#include "base/memory.h"

#include <mpi.h>

typedef struct rt_transport {
    MPI_Comm comm;
    int rank, ranks;
    char *piece;      /* receives each piece; if it is NULL on any rank, nothing may be moved */
    rt_status status; /* of this rank's first failure */
} rt_transport;

/* Release `piece` with free(). */
rt_transport rt_transport_new(MPI_Comm comm);

/* Remembers `status` if it is this rank's first failure. */
static inline void rt_transport_keep_failure(rt_transport *transport, rt_status status) {
    if (transport->status == RT_OK)
        transport->status = status;
}

/* Sends `out` to the rank `to`, and appends to `in` what the rank `from` sends. Either rank may be
 * MPI_PROC_NULL. */
void rt_transport_exchange(rt_transport *transport, rt_buffer out, int to, rt_byte_list *in,
                           int from);

/* A packer allocates bytes that free() releases. A merger adds such bytes to its own state. */
typedef rt_status rt_packer(const void *state, rt_buffer *packed);
typedef rt_status rt_merger(void *state, const char *packed);

/* Merges every rank's `state` into rank 0's, in log2(ranks) steps. All ranks must call it. The
 * states travel along a binomial tree: of four ranks, 1 sends to 0 and 3 to 2, and then 2 to 0. */
void rt_transport_reduce(rt_transport *transport, void *state, rt_packer *pack, rt_merger *merge);

#endif
