/* The wrappers of every call that can start a request, free it or report its completion. */
#include "audit/runtime/interception/interpose.h"
#include "audit/runtime/interception/requests.h"
#include "audit/runtime/ordering/ordering.h"

static inline void count_arrival_wait(const rt_arrival *arrival, int requests) {
    if (requests > 1 && rt_audit.active && !rt_is_nested(arrival))
        rt_audit_count(&rt_audit.job->arrival_waits);
}

/* `ordered` is the expression that makes the call under --fix-order. It suits a nested arrival too,
 * which finds the program's receives already claimed. What follows it fills in an rt_request_call.
 */
#define WRAP_REQUESTS(name, parameters, arguments, before, ordered, ...)                           \
    RT_WRAP(, name, parameters, {                                                                  \
        const rt_request_call call = {.mark = arrival->mark, __VA_ARGS__};                         \
        before;                                                                                    \
        bool has_ours = rt_requests_claim(&call);                                                  \
        if (rt_audit.fixes_order)                                                                  \
            code = ordered;                                                                        \
        else                                                                                       \
            RT_FORWARD(name, arguments);                                                           \
        if (has_ours)                                                                              \
            rt_requests_settle(&call, code);                                                       \
    })

/* A call that leaves the library no choice. Its receives are followed in a function of its own, so
 * that a plain audit needs no stack for them. */
#define ON_REQUESTS(name, parameters, arguments, ...)                                              \
    static __attribute__((noinline)) int follow_##name(const rt_arrival *arrival,                  \
                                                       const rt_request_call *call,                \
                                                       RT_WITHOUT_PARENTHESES parameters) {        \
        rt_claimed_receives receives;                                                              \
        int code;                                                                                  \
        bool has_receives = rt_receives_claim(call, &receives);                                    \
        RT_FORWARD(name, arguments);                                                               \
        if (has_receives)                                                                          \
            rt_receives_settle(call, &receives, code);                                             \
        return code;                                                                               \
    }                                                                                              \
    WRAP_REQUESTS(name, parameters, arguments, ,                                                   \
                  follow_##name(arrival, &call, RT_WITHOUT_PARENTHESES arguments), __VA_ARGS__)

/* A call that hands back whichever requests are complete first. `form` has the members of its
 * rt_completion in which the four functions differ. */
#define BY_ARRIVAL(name, parameters, arguments, form, ...)                                         \
    WRAP_REQUESTS(name, parameters, arguments, count_arrival_wait(arrival, n),                     \
                  rt_complete_in_order(COMPLETION form, &call), __VA_ARGS__)
#define COMPLETION(...)                                                                            \
    (&(rt_completion){.arrival = arrival, .count = n, .handles = r, .statuses = s, __VA_ARGS__})

#define ONE(how) .use = (how), .handles = r, .count = 1
#define MANY(how) .use = (how), .handles = r, .count = n
#define SOME .done = done, .which = which
#define TAKES_SOME .takes_some = true, .done = done, .indices = which
#define LOOKS .only_looks = true

// clang-format off
ON_REQUESTS(MPI_Start, (MPI_Request *r), (r), ONE(RT_STARTS))
ON_REQUESTS(MPI_Startall, (int n, MPI_Request r[]), (n, r), MANY(RT_STARTS))
ON_REQUESTS(MPI_Request_free, (MPI_Request *r), (r), ONE(RT_FREES))

ON_REQUESTS(MPI_Wait, (MPI_Request *r, MPI_Status *s), (r, s), ONE(RT_WAITS_FOR_ALL))
ON_REQUESTS(MPI_Waitall, (int n, MPI_Request r[], MPI_Status *s), (n, r, s), MANY(RT_WAITS_FOR_ALL))
BY_ARRIVAL(MPI_Waitany, (int n, MPI_Request r[], int *index, MPI_Status *s), (n, r, index, s),
           (.blocks = true, .indices = index), MANY(RT_MAY_COMPLETE), .index = index)
BY_ARRIVAL(MPI_Waitsome, (int n, MPI_Request r[], int *done, int which[], MPI_Status *s),
           (n, r, done, which, s), (.blocks = true, TAKES_SOME), MANY(RT_MAY_COMPLETE), SOME)

ON_REQUESTS(MPI_Test, (MPI_Request *r, int *flag, MPI_Status *s), (r, flag, s),
            ONE(RT_MAY_COMPLETE), .flag = flag)
ON_REQUESTS(MPI_Testall, (int n, MPI_Request r[], int *flag, MPI_Status *s), (n, r, flag, s),
            MANY(RT_MAY_COMPLETE), .flag = flag)
BY_ARRIVAL(MPI_Testany, (int n, MPI_Request r[], int *index, int *flag, MPI_Status *s),
           (n, r, index, flag, s), (.done = flag, .indices = index),
           MANY(RT_MAY_COMPLETE), .flag = flag, .index = index)
BY_ARRIVAL(MPI_Testsome, (int n, MPI_Request r[], int *done, int which[], MPI_Status *s),
           (n, r, done, which, s), (TAKES_SOME), MANY(RT_MAY_COMPLETE), SOME)

ON_REQUESTS(MPI_Request_get_status, (MPI_Request r, int *flag, MPI_Status *s), (r, flag, s),
            .use = RT_MAY_COMPLETE, .handles = &r, .count = 1, LOOKS, .flag = flag)

#ifdef RT_HAVE_MPI_REQUEST_GET_STATUS_ALL
ON_REQUESTS(MPI_Request_get_status_all, (int n, MPI_Request r[], int *flag, MPI_Status *s),
            (n, r, flag, s), MANY(RT_MAY_COMPLETE), LOOKS, .flag = flag)
ON_REQUESTS(MPI_Request_get_status_any,
            (int n, MPI_Request r[], int *index, int *flag, MPI_Status *s), (n, r, index, flag, s),
            MANY(RT_MAY_COMPLETE), LOOKS, .flag = flag, .index = index)
ON_REQUESTS(MPI_Request_get_status_some,
            (int n, MPI_Request r[], int *done, int which[], MPI_Status *s), (n, r, done, which, s),
            MANY(RT_MAY_COMPLETE), LOOKS, SOME)
#endif
// clang-format on
