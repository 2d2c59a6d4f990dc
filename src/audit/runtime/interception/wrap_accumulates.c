/* The wrappers of one-sided sums. MPI fixes no order for them, so they are only counted. */
#include "audit/runtime/interception/interpose.h"
#include "audit/runtime/interception/operands.h"
#include "audit/runtime/recording/paths.h"
#include "audit/runtime/recording/sites.h"

static void count_sum(MPI_Op op, MPI_Datatype type, rt_call_mark call) {
    if (op == MPI_SUM && rt_audit.active && rt_may_hold_floats(type))
        rt_count_skipped(RT_ACCUMULATE, rt_path_of(call));
}

#define ACCUMULATE(name, parameters, arguments)                                                    \
    RT_WRAP(, name, parameters, {                                                                  \
        RT_FORWARD(name, arguments);                                                               \
        if (code == MPI_SUCCESS && !rt_is_nested(arrival))                                         \
            count_sum(op, type, arrival->mark);                                                    \
    })

#define ORIGIN(Count) const void *terms, Count count, MPI_Datatype type
#define FETCHED(Count) void *fetched, Count fetched_count, MPI_Datatype fetched_type
#define TARGET(Count)                                                                              \
    int rank, MPI_Aint at, Count target_count, MPI_Datatype target_type, MPI_Op op, MPI_Win window
#define ORIGIN_NAMES terms, count, type
#define FETCHED_NAMES fetched, fetched_count, fetched_type
#define TARGET_NAMES rank, at, target_count, target_type, op, window

// clang-format off
#define ALL_FORMS(suffix, Count)                                                                   \
    ACCUMULATE(MPI_Accumulate##suffix, (ORIGIN(Count), TARGET(Count)),                             \
               (ORIGIN_NAMES, TARGET_NAMES))                                                       \
    ACCUMULATE(MPI_Raccumulate##suffix, (ORIGIN(Count), TARGET(Count), MPI_Request *request),      \
               (ORIGIN_NAMES, TARGET_NAMES, request))                                              \
    ACCUMULATE(MPI_Get_accumulate##suffix, (ORIGIN(Count), FETCHED(Count), TARGET(Count)),         \
               (ORIGIN_NAMES, FETCHED_NAMES, TARGET_NAMES))                                        \
    ACCUMULATE(MPI_Rget_accumulate##suffix,                                                        \
               (ORIGIN(Count), FETCHED(Count), TARGET(Count), MPI_Request *request),               \
               (ORIGIN_NAMES, FETCHED_NAMES, TARGET_NAMES, request))

ALL_FORMS(, int)
#ifdef RT_HAVE_MPI_ACCUMULATE_C
ALL_FORMS(_c, MPI_Count)
#endif
ACCUMULATE(MPI_Fetch_and_op,
           (const void *term, void *fetched, MPI_Datatype type, int rank, MPI_Aint at, MPI_Op op,
            MPI_Win window),
           (term, fetched, type, rank, at, op, window))
// clang-format on
