/* The wrappers of the blocking collectives that reduce nothing. We only note that a rank has
 * entered one. A rank that waits in a barrier while another makes a reduction is then known to be
 * out of step, and not merely late. */
#include "audit/runtime/interception/communicators.h"
#include "audit/runtime/interception/interpose.h"

static const rt_step_log *begin_step(const rt_arrival *arrival, rt_other_collective collective,
                                     MPI_Comm comm) {
    if (!rt_audit.active || rt_audit.records_nothing || rt_is_nested(arrival))
        return NULL;
    const rt_step_log *steps = rt_steps_of(comm);
    if (steps)
        rt_begin_step(steps, (rt_step){.collective = (uint8_t)(RT_FIRST_OTHER_STEP + collective)});
    return steps;
}

#define STEP(name, collective, parameters, arguments)                                              \
    RT_WRAP(, name, parameters, {                                                                  \
        const rt_step_log *steps = begin_step(arrival, collective, comm);                          \
        RT_FORWARD(name, arguments);                                                               \
        if (steps && code == MPI_SUCCESS)                                                          \
            rt_end_step(steps);                                                                    \
    })

/* A side of a call has one count for all ranks, or else a count and an offset for each. */
#define SEND(Count) const void *send, Count sent, MPI_Datatype send_type
#define RECEIVE(Count) void *receive, Count received, MPI_Datatype receive_type
#define SEND_EACH(Count, Offset)                                                                   \
    const void *send, const Count sent[], const Offset send_at[], MPI_Datatype send_type
#define RECEIVE_EACH(Count, Offset)                                                                \
    void *receive, const Count received[], const Offset receive_at[], MPI_Datatype receive_type
#define SEND_NAMES send, sent, send_type
#define RECEIVE_NAMES receive, received, receive_type
#define SEND_EACH_NAMES send, sent, send_at, send_type
#define RECEIVE_EACH_NAMES receive, received, receive_at, receive_type

// clang-format off
#define ALL_FORMS(suffix, Count, Offset)                                                           \
    STEP(MPI_Bcast##suffix, RT_BCAST, (RECEIVE(Count), int root, MPI_Comm comm),                   \
         (RECEIVE_NAMES, root, comm))                                                              \
    STEP(MPI_Gather##suffix, RT_GATHER, (SEND(Count), RECEIVE(Count), int root, MPI_Comm comm),    \
         (SEND_NAMES, RECEIVE_NAMES, root, comm))                                                  \
    STEP(MPI_Gatherv##suffix, RT_GATHERV,                                                          \
         (SEND(Count), RECEIVE_EACH(Count, Offset), int root, MPI_Comm comm),                      \
         (SEND_NAMES, RECEIVE_EACH_NAMES, root, comm))                                             \
    STEP(MPI_Scatter##suffix, RT_SCATTER, (SEND(Count), RECEIVE(Count), int root, MPI_Comm comm),  \
         (SEND_NAMES, RECEIVE_NAMES, root, comm))                                                  \
    STEP(MPI_Scatterv##suffix, RT_SCATTERV,                                                        \
         (SEND_EACH(Count, Offset), RECEIVE(Count), int root, MPI_Comm comm),                      \
         (SEND_EACH_NAMES, RECEIVE_NAMES, root, comm))                                             \
    STEP(MPI_Allgather##suffix, RT_ALLGATHER, (SEND(Count), RECEIVE(Count), MPI_Comm comm),        \
         (SEND_NAMES, RECEIVE_NAMES, comm))                                                        \
    STEP(MPI_Allgatherv##suffix, RT_ALLGATHERV,                                                    \
         (SEND(Count), RECEIVE_EACH(Count, Offset), MPI_Comm comm),                                \
         (SEND_NAMES, RECEIVE_EACH_NAMES, comm))                                                   \
    STEP(MPI_Alltoall##suffix, RT_ALLTOALL, (SEND(Count), RECEIVE(Count), MPI_Comm comm),          \
         (SEND_NAMES, RECEIVE_NAMES, comm))                                                        \
    STEP(MPI_Alltoallv##suffix, RT_ALLTOALLV,                                                      \
         (SEND_EACH(Count, Offset), RECEIVE_EACH(Count, Offset), MPI_Comm comm),                   \
         (SEND_EACH_NAMES, RECEIVE_EACH_NAMES, comm))

STEP(MPI_Barrier, RT_BARRIER, (MPI_Comm comm), (comm))
ALL_FORMS(, int, int)
#ifdef RT_HAVE_MPI_ALLREDUCE_C
ALL_FORMS(_c, MPI_Count, MPI_Aint)
#endif
// clang-format on
