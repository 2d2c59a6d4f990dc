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
    atomic_int users; /* the communicator itself, and requests that may outlive it */
} rt_communicator;

extern rt_communicator rt_world;

void rt_communicators_prepare(void);

/* Collective at the first call on a communicator other than MPI_COMM_WORLD, where it broadcasts a
 * name. That waits for the other ranks only if `may_block`. */
rt_communicator *rt_communicator_of(MPI_Comm comm, bool may_block);

/* Waits for the name, if need be. */
uint64_t rt_communicator_name(rt_communicator *communicator);

void rt_communicator_release(rt_communicator *communicator);

#endif
