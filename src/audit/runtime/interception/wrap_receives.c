/* The wrappers of the calls that post a receive. Without --fix-order they only pass the call on. */
#include "audit/runtime/interception/interpose.h"
#include "audit/runtime/ordering/receives.h"

#define RECEIVE(name, parameters, arguments, ...)                                                  \
    RT_WRAP(, name, parameters, {                                                                  \
        RT_FORWARD(name, arguments);                                                               \
        if (rt_audit.fixes_order && code == MPI_SUCCESS)                                           \
            rt_receives_add(*request, __VA_ARGS__);                                                \
    })

#define BUFFER(Count) void *buffer, Count count, MPI_Datatype type
#define FROM_RANK(name, Count, is_persistent)                                                      \
    RECEIVE(name, (BUFFER(Count), int source, int tag, MPI_Comm comm, MPI_Request *request),       \
            (buffer, count, type, source, tag, comm, request), source, tag, is_persistent)

/* A message's handle does not show its sender, so that is learnt as for a wildcard. */
#define OF_MESSAGE(name, Count)                                                                    \
    RECEIVE(name, (BUFFER(Count), MPI_Message * message, MPI_Request * request),                   \
            (buffer, count, type, message, request), MPI_ANY_SOURCE, MPI_ANY_TAG, false)

// clang-format off
#define ALL_FORMS(suffix, Count)                                                                   \
    FROM_RANK(MPI_Irecv##suffix, Count, false)                                                     \
    FROM_RANK(MPI_Recv_init##suffix, Count, true)                                                  \
    OF_MESSAGE(MPI_Imrecv##suffix, Count)

ALL_FORMS(, int)
#ifdef RT_HAVE_MPI_IRECV_C
ALL_FORMS(_c, MPI_Count)
#endif
// clang-format on
