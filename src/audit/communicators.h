/* Names for communicators that all their ranks agree on. */
#ifndef RT_AUDIT_COMMUNICATORS_H
#define RT_AUDIT_COMMUNICATORS_H

#include "audit/audit.h"

typedef struct rt_communicator {
    int rank, size;
    rt_reason excluded; /* RT_REASONS if it is audited */
    uint64_t position;  /* the audited calls on it so far; MPI orders them alike on all ranks */
    uint64_t name;
    MPI_Request naming; /* the broadcast of the name */
    atomic_bool name_is_known;
    /* Makes short-lived communicators sample different calls: the name if that came at once, and
     * else this rank's guess at it. A guess may be wrong, so only the first calls use the salt. */
    uint64_t salt;
    atomic_int users; /* the communicator itself, and requests and samples that may outlive it */
} rt_communicator;

extern rt_communicator rt_world;

void rt_communicators_prepare(void);

/* Collective at the first call on a communicator other than MPI_COMM_WORLD, where it broadcasts a
 * name. That waits for the other ranks only if `may_block`. */
rt_communicator *rt_communicator_of(MPI_Comm comm, bool may_block);

void rt_communicator_release(rt_communicator *communicator);

/* Takes a call's finished samples, and spools them once the name has come. It never waits, since a
 * rank can complete a nonblocking reduce before rank 0 has begun it. */
void rt_commit_when_named(rt_communicator *communicator, rt_sample *samples, size_t count);

/* Waits for the names that samples still lack. For MPI_Finalize. */
void rt_commit_all(void);

#endif
