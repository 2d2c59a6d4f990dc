/* The wrappers of every call that can start a request, free it or report its completion. */
#include "audit/runtime/interpose.h"
#include "audit/runtime/requests.h"

#define ON_REQUESTS(name, use, array, length, parameters, arguments)                               \
    RT_WRAP(, name, parameters, {                                                                  \
        rt_tracked *claimed = rt_requests_claim(array, length, use);                               \
        RT_FORWARD(name, arguments);                                                               \
        if (claimed)                                                                               \
            rt_requests_settle(claimed, array, use, code);                                         \
    })

// clang-format off
ON_REQUESTS(MPI_Start, RT_STARTS, r, 1, (MPI_Request *r), (r))
ON_REQUESTS(MPI_Startall, RT_STARTS, r, n, (int n, MPI_Request r[]), (n, r))
ON_REQUESTS(MPI_Request_free, RT_FREES, r, 1, (MPI_Request *r), (r))

ON_REQUESTS(MPI_Wait, RT_COMPLETES, r, 1, (MPI_Request *r, MPI_Status *s), (r, s))
ON_REQUESTS(MPI_Waitall, RT_COMPLETES, r, n, (int n, MPI_Request r[], MPI_Status *s), (n, r, s))
ON_REQUESTS(MPI_Waitany, RT_COMPLETES, r, n,
            (int n, MPI_Request r[], int *index, MPI_Status *s), (n, r, index, s))
ON_REQUESTS(MPI_Waitsome, RT_COMPLETES, r, n,
            (int n, MPI_Request r[], int *done, int which[], MPI_Status *s), (n, r, done, which, s))
ON_REQUESTS(MPI_Test, RT_COMPLETES, r, 1, (MPI_Request *r, int *flag, MPI_Status *s), (r, flag, s))
ON_REQUESTS(MPI_Testall, RT_COMPLETES, r, n,
            (int n, MPI_Request r[], int *flag, MPI_Status *s), (n, r, flag, s))
ON_REQUESTS(MPI_Testany, RT_COMPLETES, r, n,
            (int n, MPI_Request r[], int *index, int *flag, MPI_Status *s), (n, r, index, flag, s))
ON_REQUESTS(MPI_Testsome, RT_COMPLETES, r, n,
            (int n, MPI_Request r[], int *done, int which[], MPI_Status *s), (n, r, done, which, s))

ON_REQUESTS(MPI_Request_get_status, RT_INSPECTS, &r, 1,
            (MPI_Request r, int *flag, MPI_Status *s), (r, flag, s))

#ifdef RT_HAVE_MPI_REQUEST_GET_STATUS_ALL
ON_REQUESTS(MPI_Request_get_status_all, RT_INSPECTS, r, n,
            (int n, MPI_Request r[], int *flag, MPI_Status *s), (n, r, flag, s))
ON_REQUESTS(MPI_Request_get_status_any, RT_INSPECTS, r, n,
            (int n, MPI_Request r[], int *index, int *flag, MPI_Status *s), (n, r, index, flag, s))
ON_REQUESTS(MPI_Request_get_status_some, RT_INSPECTS, r, n,
            (int n, MPI_Request r[], int *done, int which[], MPI_Status *s), (n, r, done, which, s))
#endif
// clang-format on
