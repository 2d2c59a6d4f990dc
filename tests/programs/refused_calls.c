/* Every call that the audit wraps, and the mistakes that can be made in it. */
#include "programs/mistakes.h"

#ifdef HAVE_MPIX_Allreduce_init
#include <mpi-ext.h>
#endif

enum {
    OF_COMM = NULL_COMM | UNSET_COMM,
    OF_RANK = NEGATIVE_RANK | RANK_TOO_HIGH,
    OF_TERMS = NULL_OP | UNSET_OP | UNFIT_OP | NULL_TYPE | UNSET_TYPE,
    OF_BUFFERS = RECEIVE_IN_PLACE | ALIASED_BUFFERS | NO_SEND_BUFFER | NO_RECEIVE_BUFFER,
    OF_REDUCTION = OF_COMM | OF_TERMS | OF_BUFFERS | NEGATIVE_COUNT,
    OF_CONSTRUCTOR = OF_COMM | NO_OUTPUT,
    OF_REQUEST = NO_REQUEST | UNSET_REQUEST,
    OF_REQUESTS = OF_REQUEST | NEGATIVE_COUNT,
    OF_ACCUMULATE = OF_TERMS | NULL_WINDOW | RANK_TOO_HIGH,
};

static const int zeros[MOST_RANKS];

/* Each list below has a line CALL(function, mistakes, arguments...) for each call. The lists are
 * expanded twice: into a function for each call, and into the table of those functions. */
// clang-format off
#define REDUCTIONS(All, Red, Sca, Exs, suffix, counts, more, ...)                                  \
    CALL(All##suffix, OF_REDUCTION | (more), TERMS(count), __VA_ARGS__)                            \
    CALL(Red##suffix, OF_REDUCTION | OF_RANK | (more), TERMS(count), a->rank, __VA_ARGS__)         \
    CALL(Red##_scatter##suffix, OF_REDUCTION | NO_ARRAY | (more), TERMS(counts), __VA_ARGS__)      \
    CALL(Red##_scatter_block##suffix, OF_REDUCTION | (more), TERMS(count), __VA_ARGS__)            \
    CALL(Sca##suffix, OF_REDUCTION | (more), TERMS(count), __VA_ARGS__)                            \
    CALL(Exs##suffix, OF_REDUCTION | (more), TERMS(count), __VA_ARGS__)
#define TERMS(count) a->send, a->receive, a->count, a->type, a->op

#define PLAIN_REDUCTIONS(suffix, counts)                                                           \
    REDUCTIONS(MPI_Allreduce, MPI_Reduce, MPI_Scan, MPI_Exscan, suffix, counts, 0, a->comm)        \
    REDUCTIONS(MPI_Iallreduce, MPI_Ireduce, MPI_Iscan, MPI_Iexscan, suffix, counts, NO_OUTPUT,     \
               a->comm, a->output)
#define PERSISTENT_REDUCTIONS(M, suffix, counts)                                                   \
    REDUCTIONS(M##_Allreduce, M##_Reduce, M##_Scan, M##_Exscan, suffix, counts, NO_OUTPUT,         \
               a->comm, MPI_INFO_NULL, a->output)

#define ACCUMULATES(suffix)                                                                        \
    CALL(MPI_Accumulate##suffix, OF_ACCUMULATE | NEGATIVE_COUNT, ITEMS(send), TARGET)              \
    CALL(MPI_Raccumulate##suffix, OF_ACCUMULATE | NEGATIVE_COUNT, ITEMS(send), TARGET, a->output)  \
    CALL(MPI_Get_accumulate##suffix, OF_ACCUMULATE | NEGATIVE_COUNT, ITEMS(send), ITEMS(receive),  \
         TARGET)                                                                                   \
    CALL(MPI_Rget_accumulate##suffix, OF_ACCUMULATE | NEGATIVE_COUNT, ITEMS(send), ITEMS(receive), \
         TARGET, a->output)
#define ITEMS(buffer) a->buffer, a->count, a->type
#define TARGET a->rank, 0, a->count, a->type, a->op, a->window

#define CONSTRUCTORS                                                                               \
    CALL(MPI_Comm_dup, OF_CONSTRUCTOR, a->comm, a->output)                                         \
    CALL(MPI_Comm_split, OF_CONSTRUCTOR | BAD_COLOUR, a->comm, a->colour, 0, a->output)            \
    CALL(MPI_Comm_split_type, OF_CONSTRUCTOR, a->comm, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL,     \
         a->output)                                                                                \
    CALL(MPI_Comm_create, OF_CONSTRUCTOR | NULL_GROUP, a->comm, a->group, a->output)               \
    CALL(MPI_Comm_create_group, OF_CONSTRUCTOR | NULL_GROUP | BAD_TAG, a->comm, a->group, a->tag,  \
         a->output)                                                                                \
    CALL(MPI_Cart_create, OF_CONSTRUCTOR | NEGATIVE_COUNT | NO_ARRAY, a->comm, a->count,           \
         a->counts, zeros, 0, a->output)                                                           \
    CALL(MPI_Cart_sub, OF_COMM | WRONG_KIND_OF_COMM, a->comm, zeros, a->output)                    \
    CALL(MPI_Graph_create, OF_CONSTRUCTOR | NEGATIVE_COUNT | NO_ARRAY, a->comm, a->count,          \
         a->counts, zeros, 0, a->output)                                                           \
    CALL(MPI_Dist_graph_create, OF_CONSTRUCTOR | NEGATIVE_COUNT | NO_ARRAY, a->comm, a->count,     \
         zeros, a->counts, zeros, zeros, MPI_INFO_NULL, 0, a->output)                              \
    CALL(MPI_Dist_graph_create_adjacent, OF_COMM | NEGATIVE_COUNT, a->comm, a->count, zeros,       \
         zeros, 0, zeros, zeros, MPI_INFO_NULL, 0, a->output)                                      \
    CALL(MPI_Intercomm_create, OF_CONSTRUCTOR | OF_RANK, a->comm, a->rank, a->comm, 0, a->tag,     \
         a->output)                                                                                \
    CALL(MPI_Intercomm_merge, OF_COMM | WRONG_KIND_OF_COMM, a->comm, 0, a->output)                 \
    CALL(MPI_Comm_free, OF_CONSTRUCTOR, a->output ? &a->comm : NULL)                               \
    CALL(MPI_Comm_disconnect, OF_CONSTRUCTOR, a->output ? &a->comm : NULL)

#define COMPLETIONS                                                                                \
    CALL(MPI_Start, OF_REQUEST | NULL_REQUEST, a->request)                                         \
    CALL(MPI_Startall, OF_REQUESTS | NULL_REQUEST, a->count, a->request)                           \
    CALL(MPI_Request_free, OF_REQUEST | NULL_REQUEST, a->request)                                  \
    CALL(MPI_Wait, OF_REQUEST, a->request, MPI_STATUS_IGNORE)                                      \
    CALL(MPI_Waitall, OF_REQUESTS, a->count, a->request, STATUS)                                   \
    CALL(MPI_Waitany, OF_REQUESTS | NO_OUTPUT, a->count, a->request, a->output, STATUS)            \
    CALL(MPI_Waitsome, OF_REQUESTS | NO_OUTPUT, a->count, a->request, a->output, INT, STATUS)      \
    CALL(MPI_Test, OF_REQUEST | NO_OUTPUT, a->request, a->output, STATUS)                          \
    CALL(MPI_Testall, OF_REQUESTS | NO_OUTPUT, a->count, a->request, a->output, STATUS)            \
    CALL(MPI_Testany, OF_REQUESTS | NO_OUTPUT, a->count, a->request, a->output, INT, STATUS)       \
    CALL(MPI_Testsome, OF_REQUESTS | NO_OUTPUT, a->count, a->request, a->output, INT, STATUS)      \
    CALL(MPI_Request_get_status, UNSET_REQUEST | NO_OUTPUT, *a->request, a->output, STATUS)
#define INT (&(int){0})
#define STATUS (&(MPI_Status){0})

#if defined(HAVE_MPI_Allreduce_init)
#define PERSISTENT_CALLS PERSISTENT_REDUCTIONS(MPI, _init, counts)
#elif defined(HAVE_MPIX_Allreduce_init)
#define PERSISTENT_CALLS PERSISTENT_REDUCTIONS(MPIX, _init, counts)
#else
#define PERSISTENT_CALLS
#endif

#ifdef HAVE_MPI_Allreduce_c
#define LARGE_CALLS                                                                                \
    PLAIN_REDUCTIONS(_c, large_counts)                                                             \
    PERSISTENT_REDUCTIONS(MPI, _init_c, large_counts)                                              \
    ACCUMULATES(_c)
#else
#define LARGE_CALLS
#endif

#ifdef HAVE_MPI_Request_get_status_all
#define INSPECTIONS                                                                                \
    CALL(MPI_Request_get_status_all, OF_REQUESTS | NO_OUTPUT, a->count, a->request, a->output,     \
         STATUS)                                                                                   \
    CALL(MPI_Request_get_status_any, OF_REQUESTS | NO_OUTPUT, a->count, a->request, a->output,     \
         INT, STATUS)                                                                              \
    CALL(MPI_Request_get_status_some, OF_REQUESTS | NO_OUTPUT, a->count, a->request, a->output,    \
         INT, STATUS)
#else
#define INSPECTIONS
#endif

#ifdef HAVE_MPI_Session_init
#define SESSION_CALLS                                                                              \
    CALL(MPI_Comm_create_from_group, NULL_GROUP | BAD_TAG | NO_OUTPUT, a->group, a->text_tag,      \
         MPI_INFO_NULL, MPI_ERRORS_RETURN, a->output)                                              \
    CALL(MPI_Intercomm_create_from_groups, NULL_GROUP | BAD_TAG | NO_OUTPUT, a->group, 0,          \
         a->group, 0, a->text_tag, MPI_INFO_NULL, MPI_ERRORS_RETURN, a->output)                    \
    CALL(MPI_Session_init, NO_OUTPUT, MPI_INFO_NULL, MPI_ERRORS_RETURN, a->output)                 \
    CALL(MPI_Session_finalize, NO_OUTPUT | NULL_SESSION,                                           \
         a->output ? &(MPI_Session){MPI_SESSION_NULL} : NULL)
#else
#define SESSION_CALLS
#endif

#define ALL_CALLS                                                                                  \
    PLAIN_REDUCTIONS(, counts) PERSISTENT_CALLS LARGE_CALLS ACCUMULATES()                          \
    CALL(MPI_Fetch_and_op, OF_ACCUMULATE, a->send, a->receive, a->type, a->rank, 0, a->op,         \
         a->window)                                                                                \
    CONSTRUCTORS COMPLETIONS INSPECTIONS SESSION_CALLS

#define CALL(function, mistakes, ...)                                                              \
    static int call_##function(arguments *a) { return function(__VA_ARGS__); }
ALL_CALLS
#undef CALL

#define CALL(function, mistakes, ...) {#function, call_##function, mistakes},
const refused_call refused_calls[] = {ALL_CALLS};
const int refused_call_count = LENGTH(refused_calls);
// clang-format on
