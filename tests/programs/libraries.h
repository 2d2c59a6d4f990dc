/* Legal things on which a library fails by itself, and which programs therefore avoid on it. */
#ifndef RT_TESTS_LIBRARIES_H
#define RT_TESTS_LIBRARIES_H

#include <mpi.h>

#ifdef OPEN_MPI
#define ON_OPEN_MPI OMPI_MAJOR_VERSION
#else
#define ON_OPEN_MPI 0
#endif
#ifdef MPICH_NUMVERSION
#define ON_MPICH (MPICH_NUMVERSION / 100000) /* 402 for 4.2 */
#else
#define ON_MPICH 0
#endif

enum {
    /* It crashes in a nonblocking or persistent collective whose communicator has been freed. */
    COLLECTIVES_NEED_THEIR_COMMUNICATOR = ON_OPEN_MPI != 0,
    /* It does the same in a persistent one whose datatype has been freed. */
    PERSISTENT_NEEDS_ITS_DATATYPE = ON_OPEN_MPI != 0,
    /* MPI_Comm_create_group sends on its parent, where a wildcard receive takes the message. */
    CREATE_GROUP_MEETS_WILDCARDS = ON_OPEN_MPI != 0,
    /* MPI_Dist_graph_create does the same. */
    DIST_GRAPH_MEETS_WILDCARDS = ON_MPICH != 0,
    /* A receive from MPI_ANY_SOURCE is now and then reported complete without its data. */
    ANY_SOURCE_MAY_END_EMPTY = ON_MPICH != 0,
    /* MPI_Comm_create_group runs copy callbacks, and only on the ranks of the group. */
    CREATE_GROUP_COPIES_ATTRIBUTES = ON_OPEN_MPI != 0,
    /* It can hang when several threads make communicators at once. */
    THREADS_CANNOT_MAKE_COMMUNICATORS = ON_OPEN_MPI != 0,
    /* A thread in MPI_Comm_idup can spin for ever with the lock that another's needs. */
    THREADS_CANNOT_IDUP = ON_MPICH != 0,
    /* Its treematch component exits when it reorders a graph with more ranks than cores. */
    DIST_GRAPH_CANNOT_REORDER = ON_OPEN_MPI != 0,
    /* That component now and then hangs in MPI_Dist_graph_create, even with no reordering. */
    TREEMATCH_MAY_HANG = ON_OPEN_MPI != 0,
    /* MPI_Comm_create_from_group makes no progress on other requests while it waits. */
    CREATE_FROM_GROUP_STALLS_REQUESTS = ON_OPEN_MPI != 0,
    /* A job of one rank that has only a session gets a library that is not fully started. It
     * crashes or hangs in a request that needs progress, and in constructors that take a group. */
    LONE_SESSION_IS_HALF_STARTED = ON_MPICH != 0,
    /* MPI_Finalize crashes if a session was opened before MPI_Init, and has been closed. */
    SESSION_CANNOT_PRECEDE_INIT = ON_MPICH >= 402,
    /* A long MPI_Reduce in place, to a root other than 0, reads from the address MPI_IN_PLACE. */
    IN_PLACE_REDUCE_NEEDS_ROOT_0 = ON_MPICH == 400,
    /* A long MPI_Reduce_scatter in place aborts if a share overlaps the place that it moves to. */
    LONG_SCATTER_NEEDS_TWO_BUFFERS = ON_MPICH != 0,
    /* A persistent collective that has never been started counts as incomplete in an array. */
    UNSTARTED_NEVER_COMPLETES = ON_MPICH != 0,
    /* The _any and _some forms take some started persistent collectives for inactive ones. */
    STARTED_MAY_SEEM_INACTIVE = ON_MPICH >= 402,
    /* MPI_Testall and MPI_Request_get_status_all fail on a persistent collective that is done. */
    TESTALL_FAILS_ON_PERSISTENT = ON_MPICH != 0,
    /* An error handler that does not return leaves the library's lock held. */
    HANDLERS_RUN_UNDER_A_LOCK = ON_MPICH != 0,
    /* A communicator whose handler was never set has whichever the world has at the time. */
    UNSET_HANDLER_FOLLOWS_THE_WORLD = ON_MPICH == 400,
    /* MPI_Allreduce reports a bad buffer to the world's handler, and not to its communicator's. */
    BAD_BUFFERS_GO_TO_THE_WORLD = ON_OPEN_MPI != 0,
};

/* Mistakes that a library does not check for, so that it crashes or carries the call out. Each row
 * has the library, a shell pattern for the calls, and the mistakes as mistakes.h names them. */
#define ANY_REDUCTION "*@(educe|can)*"
// clang-format off
#define UNCHECKED_MISTAKES                                                                         \
    {ON_OPEN_MPI, ANY_REDUCTION, UNSET_TYPE | NO_SEND_BUFFER | NO_RECEIVE_BUFFER | NO_OUTPUT},     \
    {ON_OPEN_MPI, "*@(scatter|can)*", ALIASED_BUFFERS},                                            \
    {ON_OPEN_MPI, "*xscan*", UNSET_OP | RECEIVE_IN_PLACE},                                         \
    {ON_OPEN_MPI, "*@(llreduce|ccumulate)*", UNSET_OP},                                            \
    {ON_OPEN_MPI, "MPI_Fetch_and_op", NULL_OP | UNSET_OP | UNFIT_OP},                              \
    {ON_OPEN_MPI, "MPI_@(Graph_create|Comm_free|Comm_disconnect)", NO_OUTPUT},                     \
    {ON_OPEN_MPI, "*_group?(s)", NULL_GROUP},                                                      \
    {ON_OPEN_MPI, "MPI_@(Start|Wait|Test)", UNSET_REQUEST},                                        \
    {ON_OPEN_MPI >= 5, "MPI_@(Wait|Test)*", UNSET_REQUEST},                                        \
    {ON_MPICH, "*@(educe|can|_block)?(_init)?(_c)", NEGATIVE_COUNT},                               \
    {ON_MPICH, "*_scatter*", NO_ARRAY},                                                            \
    {ON_MPICH, "*@(ccumulate|Fetch_and_op)*", UNFIT_OP},                                           \
    {ON_MPICH, "MPI_Comm_split", BAD_COLOUR},                                                      \
    {ON_MPICH, "MPI_Graph_create", NEGATIVE_COUNT},                                                \
    {ON_MPICH, "MPI_Intercomm_merge", WRONG_KIND_OF_COMM},
// clang-format on

/* The small stack of a thread, in KiB. MPICH 4.0 overflows one of 136 KiB by itself. */
enum { SMALL_STACK = ON_MPICH == 400 ? 160 : 64 };

#endif
