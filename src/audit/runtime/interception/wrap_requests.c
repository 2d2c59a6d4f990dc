/* The wrappers of every call that can start a request, free it or report its completion. */
#include "audit/runtime/interception/interpose.h"
#include "audit/runtime/interception/requests.h"

/* What follows the arguments fills in an rt_request_call. */
#define ON_REQUESTS(name, parameters, arguments, ...)                                              \
    RT_WRAP(, name, parameters, {                                                                  \
        const rt_request_call call = {.mark = arrival->mark, __VA_ARGS__};                         \
        bool has_ours = rt_requests_claim(&call);                                                  \
        RT_FORWARD(name, arguments);                                                               \
        if (has_ours)                                                                              \
            rt_requests_settle(&call, code);                                                       \
    })

#define ONE(how) .use = (how), .handles = r, .count = 1
#define MANY(how) .use = (how), .handles = r, .count = n
#define SOME .done = done, .which = which

// clang-format off
ON_REQUESTS(MPI_Start, (MPI_Request *r), (r), ONE(RT_STARTS))
ON_REQUESTS(MPI_Startall, (int n, MPI_Request r[]), (n, r), MANY(RT_STARTS))
ON_REQUESTS(MPI_Request_free, (MPI_Request *r), (r), ONE(RT_FREES))

ON_REQUESTS(MPI_Wait, (MPI_Request *r, MPI_Status *s), (r, s), ONE(RT_WAITS_FOR_ALL))
ON_REQUESTS(MPI_Waitall, (int n, MPI_Request r[], MPI_Status *s), (n, r, s), MANY(RT_WAITS_FOR_ALL))
ON_REQUESTS(MPI_Waitany, (int n, MPI_Request r[], int *index, MPI_Status *s), (n, r, index, s),
            MANY(RT_MAY_COMPLETE), .index = index)
ON_REQUESTS(MPI_Waitsome, (int n, MPI_Request r[], int *done, int which[], MPI_Status *s),
            (n, r, done, which, s), MANY(RT_MAY_COMPLETE), SOME)

ON_REQUESTS(MPI_Test, (MPI_Request *r, int *flag, MPI_Status *s), (r, flag, s),
            ONE(RT_MAY_COMPLETE), .flag = flag)
ON_REQUESTS(MPI_Testall, (int n, MPI_Request r[], int *flag, MPI_Status *s), (n, r, flag, s),
            MANY(RT_MAY_COMPLETE), .flag = flag)
ON_REQUESTS(MPI_Testany, (int n, MPI_Request r[], int *index, int *flag, MPI_Status *s),
            (n, r, index, flag, s), MANY(RT_MAY_COMPLETE), .flag = flag, .index = index)
ON_REQUESTS(MPI_Testsome, (int n, MPI_Request r[], int *done, int which[], MPI_Status *s),
            (n, r, done, which, s), MANY(RT_MAY_COMPLETE), SOME)

ON_REQUESTS(MPI_Request_get_status, (MPI_Request r, int *flag, MPI_Status *s), (r, flag, s),
            .use = RT_MAY_COMPLETE, .handles = &r, .count = 1, .flag = flag)

#ifdef RT_HAVE_MPI_REQUEST_GET_STATUS_ALL
ON_REQUESTS(MPI_Request_get_status_all, (int n, MPI_Request r[], int *flag, MPI_Status *s),
            (n, r, flag, s), MANY(RT_MAY_COMPLETE), .flag = flag)
ON_REQUESTS(MPI_Request_get_status_any,
            (int n, MPI_Request r[], int *index, int *flag, MPI_Status *s), (n, r, index, flag, s),
            MANY(RT_MAY_COMPLETE), .flag = flag, .index = index)
ON_REQUESTS(MPI_Request_get_status_some,
            (int n, MPI_Request r[], int *done, int which[], MPI_Status *s), (n, r, done, which, s),
            MANY(RT_MAY_COMPLETE), SOME)
#endif
// clang-format on
