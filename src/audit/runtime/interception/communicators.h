/* Names for communicators that all their ranks agree on, without a message.
 *
 * MPI orders the collective calls on a communicator alike on all its ranks. So "the third split of
 * the first duplicate of MPI_COMM_WORLD" means the same to each, and in every run of the job. */
#ifndef RT_AUDIT_RUNTIME_INTERCEPTION_COMMUNICATORS_H
#define RT_AUDIT_RUNTIME_INTERCEPTION_COMMUNICATORS_H

#include "audit/runtime/audit.h"

/* Kept on the communicator as an attribute, which does not keep that alive. */
typedef struct rt_communicator {
    /* How it was made; 0 if that was not seen. Those with one lineage share no rank. */
    uint64_t lineage;
    uint64_t duplicates, children; /* made of it so far */
    /* The rest is filled in at its first sum. */
    bool is_described;
    int rank, ranks;
    rt_skip_reason excluded; /* RT_NOT_SKIPPED if it is audited */
    uint64_t name;
    uint64_t position,
        other_position;   /* the plain sums on it so far, and the other audited calls */
    rt_channel *channel;  /* for --replace, */
    bool has_common_name; /* which has taken this from rank 0 */
    uint64_t common_name;
    atomic_int users; /* the communicator itself, and requests that may outlive it */
} rt_communicator;

void rt_communicators_start(void);
void rt_communicators_finish(void);

/* MPI_COMM_WORLD and MPI_COMM_SELF, after MPI_Init. */
void rt_record_predefined(void);

/* After a call that all ranks of `parent` make. `made` may be MPI_COMM_NULL. */
void rt_record_child(MPI_Comm parent, MPI_Comm made);

/* Around a call that only the new communicator's ranks make. `parent` and `made` may be
 * MPI_COMM_NULL. The second takes what the first returned, and need never be called. */
uint64_t rt_begin_by_members(rt_call_mark call, MPI_Comm parent, uint64_t tag);
void rt_end_by_members(uint64_t kind, MPI_Comm made);

/* Around MPI_Comm_free, which may delete our attribute before a callback that still sums. The
 * second need never be called. */
void rt_begin_freeing(rt_call_mark call, MPI_Comm comm);
void rt_end_freeing(rt_call_mark call);

/* Described; NULL for a bad handle. */
rt_communicator *rt_communicator_of(MPI_Comm comm);

void rt_communicator_release(rt_communicator *communicator);

#endif
