/* The C entry points. */
#include "audit/requests.h"

RT_EXPORT int MPI_Init(int *argc, char ***argv) {
    rt_audit_require_own_mpi();
    int code = PMPI_Init(argc, argv);
    rt_audit_start();
    return code;
}

RT_EXPORT int MPI_Init_thread(int *argc, char ***argv, int required, int *provided) {
    rt_audit_require_own_mpi();
    int code = PMPI_Init_thread(argc, argv, required, provided);
    rt_audit_start();
    return code;
}

RT_EXPORT int MPI_Finalize(void) {
    rt_audit_finish();
    return PMPI_Finalize();
}

RT_EXPORT int MPI_Pcontrol(const int level, ...) {
    rt_audit.switched_on = level != 0;
    return PMPI_Pcontrol(level);
}

static inline const void *caller_or(const void *return_address) {
    const void *caller = rt_fortran_caller;
    if (!caller)
        return return_address;
    rt_fortran_caller = NULL;
    return caller;
}

/* Every reduction is (send, receive, COUNT, type, op, [root,] comm, TAIL). */
#define PARAMETERS_blocking
#define ARGUMENTS_blocking
#define MODE_blocking RT_BLOCKING
#define INLINING_blocking __attribute__((flatten))
#define REQUEST_blocking NULL
#define PARAMETERS_nonblocking , MPI_Request *request
#define ARGUMENTS_nonblocking , request
#define MODE_nonblocking RT_NONBLOCKING
#define INLINING_nonblocking
#define REQUEST_nonblocking request
#define PARAMETERS_persistent , MPI_Info info, MPI_Request *request
#define ARGUMENTS_persistent , info, request
#define MODE_persistent RT_PERSISTENT
#define INLINING_persistent
#define REQUEST_persistent request

#define PARAMETERS_plain(Count) Count count, MPI_Datatype type, MPI_Op op
#define ARGUMENTS_plain count, type, op
#define FIELDS_plain .count = count
#define PARAMETERS_rooted(Count) Count count, MPI_Datatype type, MPI_Op op, int root
#define ARGUMENTS_rooted count, type, op, root
#define FIELDS_rooted .count = count, .root = root
#define PARAMETERS_shared(Count) const Count shares[], MPI_Datatype type, MPI_Op op
#define ARGUMENTS_shared shares, type, op
#define FIELDS_shared .shares = shares, .share_bytes = sizeof *shares

#define REDUCTION(name, which, form, tail, Count)                                                  \
    RT_EXPORT INLINING_##tail int name(const void *send, void *receive, PARAMETERS_##form(Count),  \
                                       MPI_Comm comm PARAMETERS_##tail) {                          \
        const rt_reduction reduction = {.caller = caller_or(__builtin_return_address(0)),          \
                                        .collective = (which),                                     \
                                        .mode = MODE_##tail,                                       \
                                        .send = send,                                              \
                                        .receive = receive,                                        \
                                        .type = type,                                              \
                                        .op = op,                                                  \
                                        .comm = comm,                                              \
                                        FIELDS_##form};                                            \
        rt_interception interception;                                                              \
        rt_intercept(&reduction, &interception);                                                   \
        int code;                                                                                  \
        if (!rt_replaced(&reduction, &interception, &code))                                        \
            code = P##name(send, receive, ARGUMENTS_##form, comm ARGUMENTS_##tail);                \
        rt_intercepted(&reduction, &interception, code, REQUEST_##tail);                           \
        return code;                                                                               \
    }

/* A persistent reduction is recorded as the nonblocking one, whose algorithm it uses. */
#if MPI_VERSION >= 4
#define LATER_FORMS(Name, Iname, NAME, form)                                                       \
    REDUCTION(MPI_##Name##_init, RT_I##NAME, form, persistent, int)                                \
    REDUCTION(MPI_##Name##_c, RT_##NAME, form, blocking, MPI_Count)                                \
    REDUCTION(MPI_##Iname##_c, RT_I##NAME, form, nonblocking, MPI_Count)                           \
    REDUCTION(MPI_##Name##_init_c, RT_I##NAME, form, persistent, MPI_Count)
#elif defined(OMPI_HAVE_MPI_EXT_PCOLLREQ)
#define LATER_FORMS(Name, Iname, NAME, form)                                                       \
    REDUCTION(MPIX_##Name##_init, RT_I##NAME, form, persistent, int)
#else
#define LATER_FORMS(Name, Iname, NAME, form)
#endif

#define ALL_FORMS(Name, Iname, NAME, form)                                                         \
    REDUCTION(MPI_##Name, RT_##NAME, form, blocking, int)                                          \
    REDUCTION(MPI_##Iname, RT_I##NAME, form, nonblocking, int)                                     \
    LATER_FORMS(Name, Iname, NAME, form)

#define ON_REQUESTS(name, use, array, length, parameters, arguments)                               \
    RT_EXPORT int name parameters {                                                                \
        rt_handles handles = {array, length, false};                                               \
        rt_tracked *claimed = rt_requests_claim(handles, use);                                     \
        int code = P##name arguments;                                                              \
        if (claimed)                                                                               \
            rt_requests_settle(claimed, handles, use, code);                                       \
        return code;                                                                               \
    }

/* NOLINTBEGIN(readability-inconsistent-declaration-parameter-name): libraries name them differently
 */
// clang-format off
ALL_FORMS(Allreduce, Iallreduce, ALLREDUCE, plain)
ALL_FORMS(Reduce, Ireduce, REDUCE, rooted)
ALL_FORMS(Reduce_scatter, Ireduce_scatter, REDUCE_SCATTER, shared)
ALL_FORMS(Reduce_scatter_block, Ireduce_scatter_block, REDUCE_SCATTER_BLOCK, plain)
ALL_FORMS(Scan, Iscan, SCAN, plain)
ALL_FORMS(Exscan, Iexscan, EXSCAN, plain)

ON_REQUESTS(MPI_Start, RT_STARTS, r, 1, (MPI_Request *r), (r))
ON_REQUESTS(MPI_Startall, RT_STARTS, r, n, (int n, MPI_Request r[]), (n, r))
ON_REQUESTS(MPI_Request_free, RT_FREES, r, 1, (MPI_Request *r), (r))
ON_REQUESTS(MPI_Request_get_status, RT_INSPECTS, &r, 1,
            (MPI_Request r, int *flag, MPI_Status *s), (r, flag, s))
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
// clang-format on
/* NOLINTEND(readability-inconsistent-declaration-parameter-name) */
