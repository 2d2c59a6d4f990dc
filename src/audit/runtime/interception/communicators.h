/* Giving each communicator a name that all its ranks agree on, without a message.
 *
 * The review joins the ranks' samples of a call by its communicator's name and its position there.
 * Handles will not do as names, since they differ between ranks. But MPI requires all ranks to make
 * the collective calls on a communicator in the same order. So "the third split of the first
 * duplicate of MPI_COMM_WORLD" means the same on each rank, and in every run of the job. We call a
 * hash of that description the communicator's lineage. One split makes several communicators with
 * one lineage, so the name is a hash of the lineage and of the communicator's first rank. */
#ifndef RT_AUDIT_RUNTIME_INTERCEPTION_COMMUNICATORS_H
#define RT_AUDIT_RUNTIME_INTERCEPTION_COMMUNICATORS_H

#include "audit/runtime/recording/steps.h"

/* Our record of a communicator. It is stored as an attribute, so MPI tells us when that is freed.
 */
typedef struct rt_communicator {
    uint64_t lineage;              /* 0 if we did not see how it was made */
    uint64_t duplicates, children; /* how many of each have been made from it */

    /* These are filled in at its first collective call. */
    bool is_described;
    int rank, ranks;
    rt_skip_reason excluded; /* why its calls are not audited, or RT_NOT_SKIPPED */
    uint64_t name;

    uint64_t position;       /* the number of plain sums on it so far */
    uint64_t extrema;        /* the number of maxima and minima of floating-point numbers */
    uint64_t other_position; /* the number of other audited calls */

    rt_step_log steps;

    /* These are for --replace. */
    rt_channel *channel;
    bool has_common_name;
    uint64_t common_name; /* rank 0's `name`, as threads can make the ranks' own differ */

    atomic_int users; /* the communicator itself, and requests that may outlive it */
} rt_communicator;

void rt_communicators_start(void);
void rt_communicators_finish(void);

/* Makes the records of MPI_COMM_WORLD and MPI_COMM_SELF, which exist only after MPI_Init. */
void rt_record_predefined(void);

/* Call this after a constructor that all ranks of `parent` call, such as MPI_Comm_split. `made` may
 * be MPI_COMM_NULL. */
void rt_record_child(MPI_Comm parent, MPI_Comm made);

/* Call these around a constructor that only the new communicator's ranks call, such as
 * MPI_Comm_create_group. It has no place in the parent's order, so its lineage comes from the
 * parent, the tag, the members, and how often those have come together before. `parent` and `made`
 * may be MPI_COMM_NULL. The second takes what the first returned; an exception may skip it. */
uint64_t rt_begin_by_members(rt_call_mark call, MPI_Comm parent, uint64_t tag);
void rt_end_by_members(uint64_t kind, MPI_Comm made);

/* Call these around MPI_Comm_free. The library may delete our attribute and then run a callback of
 * the program's that still sums, so the record is held until the end. An exception may skip the
 * second. */
void rt_begin_freeing(rt_call_mark call, MPI_Comm comm);
void rt_end_freeing(rt_call_mark call);

/* The communicator's record, with all its fields filled in; NULL for a bad handle. */
rt_communicator *rt_communicator_of(MPI_Comm comm);

/* The log of its steps; NULL for a bad handle, and if they are not kept. */
const rt_step_log *rt_steps_of(MPI_Comm comm);

/* Gives up one of its `users`. The last frees the record. */
void rt_communicator_release(rt_communicator *communicator);

#endif
