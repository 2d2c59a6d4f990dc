/* The wrappers of the reductions. ALL_FORMS(Allreduce, ...) wraps MPI_Allreduce, MPI_Iallreduce,
 * and where the library has them MPI_Allreduce_init, MPI_Allreduce_c and so on. Apart from the
 * fast path of fast_sum.h, the first expands to:
 *
 *     int wrap_MPI_Allreduce(const rt_arrival *arrival, const void *send, void *receive, int count,
 *                            MPI_Datatype type, MPI_Op op, MPI_Comm comm) {
 *         const rt_reduction reduction = {.collective = RT_ALLREDUCE, .send = send, ...};
 *         rt_interception interception;
 *         rt_intercept(&reduction, &interception);
 *         if (!rt_replaced(&reduction, &interception, &code))
 *             code = PMPI_Allreduce(send, receive, count, type, op, comm);
 *         return rt_intercepted(&reduction, &interception, code, NULL);
 *     }
 */
#include "audit/runtime/interception/intercept.h"
#include "audit/runtime/interception/interpose.h"
#include "audit/runtime/recording/fast_sum.h"

/* Whether a Fortran stub further out has left its mark for this call. */
static inline bool comes_from_fortran(const rt_arrival *arrival) {
    return arrival->outer->fortran.position > arrival->mark.position;
}

static inline rt_origin origin_of(const rt_arrival *arrival) {
    if (!arrival->by_pmpi || comes_from_fortran(arrival))
        return RT_FROM_PROGRAM;
    if (rt_is_nested(arrival))
        return RT_FROM_WRAPPER;
    return arrival->entry->has_tool_ahead ? RT_FROM_PROGRAM : RT_FROM_TOOL;
}

static inline rt_call_mark programs_call(const rt_arrival *arrival) {
    return comes_from_fortran(arrival) ? arrival->outer->fortran : arrival->mark;
}

/* Clearing a Fortran stub's mark tells it that we saw the call. */
static inline void acknowledge(const rt_arrival *arrival) {
    arrival->outer->fortran = (rt_call_mark){0};
}

/* Every reduction's parameters are (send, receive, FORM, comm, TAIL). The macros below give the
 * TAIL of each mode, and then the FORM of each family of collectives. */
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
#define FIELDS_plain .elements = count
#define PARAMETERS_rooted(Count) Count count, MPI_Datatype type, MPI_Op op, int root
#define ARGUMENTS_rooted count, type, op, root
#define FIELDS_rooted .elements = count, .root = root
#define PARAMETERS_shared(Count) const Count shares[], MPI_Datatype type, MPI_Op op
#define ARGUMENTS_shared shares, type, op
#define FIELDS_shared .shares = shares, .share_bytes = sizeof *shares

#define PARAMETERS(form, tail, Count)                                                              \
    const void *send, void *receive, PARAMETERS_##form(Count), MPI_Comm comm PARAMETERS_##tail
#define ARGUMENTS(form, tail) send, receive, ARGUMENTS_##form, comm ARGUMENTS_##tail
#define DESCRIPTION(which, form, tail)                                                             \
    {                                                                                              \
        .origin = origin_of(arrival), .call = programs_call(arrival), .collective = (which),       \
        .mode = MODE_##tail, .send = send, .receive = receive, .type = type, .op = op,             \
        .comm = comm, FIELDS_##form                                                                \
    }

/* The full recording is a function of its own. The fast path then needs no large stack frame, and
 * the compiler can keep its rt_reduction in registers. */
#define REDUCTION(name, which, form, tail, Count)                                                  \
    static __attribute__((noinline))                                                               \
    INLINING_##tail int record_##name(const rt_arrival *arrival, PARAMETERS(form, tail, Count)) {  \
        const rt_reduction reduction = DESCRIPTION(which, form, tail);                             \
        rt_interception interception;                                                              \
        int code;                                                                                  \
        acknowledge(arrival);                                                                      \
        rt_intercept(&reduction, &interception);                                                   \
        if (!rt_replaced(&reduction, &interception, &code))                                        \
            RT_FORWARD(name, (ARGUMENTS(form, tail)));                                             \
        return rt_intercepted(&reduction, &interception, code, REQUEST_##tail);                    \
    }                                                                                              \
    RT_WRAP(INLINING_##tail, name, (PARAMETERS(form, tail, Count)), {                              \
        const rt_reduction reduction = DESCRIPTION(which, form, tail);                             \
        rt_local_site *fast_site = rt_begin_fast_sum(&reduction);                                  \
        if (!fast_site)                                                                            \
            return record_##name(arrival, ARGUMENTS(form, tail));                                  \
        acknowledge(arrival);                                                                      \
        RT_FORWARD(name, (ARGUMENTS(form, tail)));                                                 \
        if (code == MPI_SUCCESS)                                                                   \
            rt_end_fast_sum(&reduction, fast_site);                                                \
    })

/* A persistent reduction is recorded as the nonblocking one, whose algorithm it uses. */
#ifdef RT_HAVE_MPI_ALLREDUCE_INIT
#define PERSISTENT(Name, NAME, form) REDUCTION(MPI_##Name##_init, RT_I##NAME, form, persistent, int)
#elif defined(RT_HAVE_MPIX_ALLREDUCE_INIT)
#define PERSISTENT(Name, NAME, form)                                                               \
    REDUCTION(MPIX_##Name##_init, RT_I##NAME, form, persistent, int)
#else
#define PERSISTENT(Name, NAME, form)
#endif

#ifdef RT_HAVE_MPI_ALLREDUCE_C
#define LARGE(Name, Iname, NAME, form)                                                             \
    REDUCTION(MPI_##Name##_c, RT_##NAME, form, blocking, MPI_Count)                                \
    REDUCTION(MPI_##Iname##_c, RT_I##NAME, form, nonblocking, MPI_Count)
#else
#define LARGE(Name, Iname, NAME, form)
#endif

#ifdef RT_HAVE_MPI_ALLREDUCE_INIT_C
#define LARGE_PERSISTENT(Name, NAME, form)                                                         \
    REDUCTION(MPI_##Name##_init_c, RT_I##NAME, form, persistent, MPI_Count)
#else
#define LARGE_PERSISTENT(Name, NAME, form)
#endif

#define ALL_FORMS(Name, Iname, NAME, form)                                                         \
    REDUCTION(MPI_##Name, RT_##NAME, form, blocking, int)                                          \
    REDUCTION(MPI_##Iname, RT_I##NAME, form, nonblocking, int)                                     \
    PERSISTENT(Name, NAME, form) LARGE(Name, Iname, NAME, form) LARGE_PERSISTENT(Name, NAME, form)

// clang-format off
ALL_FORMS(Allreduce, Iallreduce, ALLREDUCE, plain)
ALL_FORMS(Reduce, Ireduce, REDUCE, rooted)
ALL_FORMS(Reduce_scatter, Ireduce_scatter, REDUCE_SCATTER, shared)
ALL_FORMS(Reduce_scatter_block, Ireduce_scatter_block, REDUCE_SCATTER_BLOCK, plain)
ALL_FORMS(Scan, Iscan, SCAN, plain)
ALL_FORMS(Exscan, Iexscan, EXSCAN, plain)
// clang-format on
