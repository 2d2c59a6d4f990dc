/* Makes every call that the audit wraps, on 2 ranks, and tells call_log.h when it is running. With
 * an argument it asks for MPI_THREAD_MULTIPLE. */
#include "call_log.h"

#include <mpi.h>
#include <stdlib.h>
#ifdef RT_HAVE_MPIX_ALLREDUCE_INIT
#include <mpi-ext.h>
#endif

#define WORLD MPI_COMM_WORLD

enum { ROOM = 64, ENOUGH_CALLS = 300 }; /* after so many calls, a sum takes the audit's fast path */

static double terms[ROOM], sums[ROOM];
static int rank;

static void add_nothing(void *in, void *inout, int *count, MPI_Datatype *type) {
    (void)in, (void)inout, (void)count, (void)type;
}

static void sum_on(MPI_Comm comm) {
    MPI_Allreduce(terms, sums, 1, MPI_DOUBLE, MPI_SUM, comm);
}

static void sum_and_free(MPI_Comm *comm) {
    sum_on(*comm);
    MPI_Comm_free(comm);
}

static void start_twice(MPI_Request *request) {
    MPI_Start(request);
    MPI_Wait(request, MPI_STATUS_IGNORE);
    MPI_Startall(1, request);
    MPI_Wait(request, MPI_STATUS_IGNORE);
    MPI_Request_free(request);
}

#define NONBLOCKING(function, ...)                                                                 \
    function(terms, sums, __VA_ARGS__, WORLD, &request);                                           \
    MPI_Wait(&request, MPI_STATUS_IGNORE);
#define PERSISTENT(function, ...)                                                                  \
    function(terms, sums, __VA_ARGS__, WORLD, MPI_INFO_NULL, &request);                            \
    start_twice(&request);

#define PLAIN_FORMS(Name, name, ...)                                                               \
    MPI_##Name(terms, sums, __VA_ARGS__, WORLD);                                                   \
    NONBLOCKING(MPI_I##name, __VA_ARGS__)
#define LARGE_FORMS(Name, name, ...) PLAIN_FORMS(Name##_c, name##_c, __VA_ARGS__)
#define INIT_FORM(Name, name, ...) PERSISTENT(MPI_##Name##_init, __VA_ARGS__)
#define EXTENSION_FORM(Name, name, ...) PERSISTENT(MPIX_##Name##_init, __VA_ARGS__)
#define LARGE_INIT_FORM(Name, name, ...) PERSISTENT(MPI_##Name##_init_c, __VA_ARGS__)

#define EACH_REDUCTION(FORMS, Count)                                                               \
    FORMS(Allreduce, allreduce, 1, type, op)                                                       \
    FORMS(Reduce, reduce, 1, type, op, 0)                                                          \
    FORMS(Reduce_scatter, reduce_scatter, (const Count[]){1, 1}, type, op)                         \
    FORMS(Reduce_scatter_block, reduce_scatter_block, 1, type, op)                                 \
    FORMS(Scan, scan, 1, type, op)                                                                 \
    FORMS(Exscan, exscan, 1, type, op)

static void reduce_in_every_form(MPI_Datatype type, MPI_Op op) {
    MPI_Request request;
    EACH_REDUCTION(PLAIN_FORMS, int)
#ifdef RT_HAVE_MPI_ALLREDUCE_INIT
    EACH_REDUCTION(INIT_FORM, int)
#elif defined(RT_HAVE_MPIX_ALLREDUCE_INIT)
    EACH_REDUCTION(EXTENSION_FORM, int)
#endif
#ifdef RT_HAVE_MPI_ALLREDUCE_C
    EACH_REDUCTION(LARGE_FORMS, MPI_Count)
#endif
#ifdef RT_HAVE_MPI_ALLREDUCE_INIT_C
    EACH_REDUCTION(LARGE_INIT_FORM, MPI_Count)
#endif
}

static void reduce_every_kind_of_operand(void) {
    for (int i = 0; i < ENOUGH_CALLS; i++)
        sum_on(WORLD);
    reduce_in_every_form(MPI_DOUBLE, MPI_SUM);
    MPI_Allreduce(terms, sums, 1, MPI_INT, MPI_SUM, WORLD);
    MPI_Allreduce(terms, sums, 1, MPI_C_DOUBLE_COMPLEX, MPI_SUM, WORLD);
    MPI_Allreduce(terms, sums, 1, MPI_FLOAT, MPI_PROD, WORLD);
    MPI_Allreduce(terms, sums, 1, MPI_DOUBLE_INT, MPI_MAXLOC, WORLD);
    MPI_Op op;
    MPI_Datatype pair;
    MPI_Datatype pairs;
    MPI_Op_create(add_nothing, 0, &op);
    MPI_Type_contiguous(2, MPI_DOUBLE, &pair);
    MPI_Type_vector(2, 1, 2, pair, &pairs);
    MPI_Type_commit(&pair);
    MPI_Type_commit(&pairs);
    MPI_Allreduce(terms, sums, 1, pair, op, WORLD);
    MPI_Allreduce(terms, sums, 1, pairs, op, WORLD);
    MPI_Type_free(&pairs);
    MPI_Type_free(&pair);
    MPI_Op_free(&op);
}

#define OTHER_COLLECTIVES(suffix, Count, Offset)                                                   \
    do {                                                                                           \
        const Count ones[] = {1, 1};                                                               \
        const Offset at[] = {0, 1};                                                                \
        MPI_Bcast##suffix(sums, 1, MPI_DOUBLE, 0, WORLD);                                          \
        MPI_Gather##suffix(terms, 1, MPI_DOUBLE, sums, 1, MPI_DOUBLE, 0, WORLD);                   \
        MPI_Gatherv##suffix(terms, 1, MPI_DOUBLE, sums, ones, at, MPI_DOUBLE, 0, WORLD);           \
        MPI_Scatter##suffix(terms, 1, MPI_DOUBLE, sums, 1, MPI_DOUBLE, 0, WORLD);                  \
        MPI_Scatterv##suffix(terms, ones, at, MPI_DOUBLE, sums, 1, MPI_DOUBLE, 0, WORLD);          \
        MPI_Allgather##suffix(terms, 1, MPI_DOUBLE, sums, 1, MPI_DOUBLE, WORLD);                   \
        MPI_Allgatherv##suffix(terms, 1, MPI_DOUBLE, sums, ones, at, MPI_DOUBLE, WORLD);           \
        MPI_Alltoall##suffix(terms, 1, MPI_DOUBLE, sums, 1, MPI_DOUBLE, WORLD);                    \
        MPI_Alltoallv##suffix(terms, ones, at, MPI_DOUBLE, sums, ones, at, MPI_DOUBLE, WORLD);     \
    } while (0)

static void make_other_collectives(void) {
    MPI_Barrier(WORLD);
    OTHER_COLLECTIVES(, int, int);
#ifdef RT_HAVE_MPI_ALLREDUCE_C
    OTHER_COLLECTIVES(_c, MPI_Count, MPI_Aint);
#endif
}

/* Makes the call on two fresh sums until it reports `done`, and then waits for what is left. */
#define COMPLETE_BY(call)                                                                          \
    for (int i = 0; i < 2; i++)                                                                    \
        MPI_Iallreduce(terms, &sums[i], 1, MPI_DOUBLE, MPI_SUM, WORLD, &r[i]);                     \
    for (int done = 0; !done;)                                                                     \
        (call);                                                                                    \
    MPI_Waitall(2, r, statuses)

static void complete_in_every_way(void) {
    MPI_Request r[2];
    MPI_Status statuses[2];
    int which[2];
    COMPLETE_BY(done = MPI_Waitany(2, r, which, statuses) == MPI_SUCCESS);
    COMPLETE_BY(MPI_Waitsome(2, r, &done, which, statuses));
    COMPLETE_BY(MPI_Test(r, &done, statuses));
    COMPLETE_BY(MPI_Testall(2, r, &done, statuses));
    COMPLETE_BY(MPI_Testany(2, r, which, &done, statuses));
    COMPLETE_BY(MPI_Testsome(2, r, &done, which, statuses));
    COMPLETE_BY(MPI_Request_get_status(r[0], &done, statuses));
#ifdef RT_HAVE_MPI_REQUEST_GET_STATUS_ALL
    COMPLETE_BY(MPI_Request_get_status_all(2, r, &done, statuses));
    COMPLETE_BY(MPI_Request_get_status_any(2, r, which, &done, statuses));
    COMPLETE_BY(MPI_Request_get_status_some(2, r, &done, which, statuses));
#endif
}

#define ONE 1, MPI_DOUBLE
#define RECEIVE(suffix)                                                                            \
    MPI_Irecv##suffix(&sums[0], ONE, 1 - rank, 0, WORLD, &r[0]);                                   \
    MPI_Recv_init##suffix(&sums[1], ONE, 1 - rank, 1, WORLD, &r[1]);                               \
    MPI_Start(&r[1]);                                                                              \
    for (int tag = 0; tag < 3; tag++)                                                              \
        MPI_Isend(terms, ONE, 1 - rank, tag, WORLD, &r[3 + tag]);                                  \
    MPI_Mprobe(1 - rank, 2, WORLD, &message, statuses);                                            \
    MPI_Imrecv##suffix(&sums[2], ONE, &message, &r[2]);                                            \
    for (int i = 0, index; i < 6; i++)                                                             \
        MPI_Waitany(6, r, &index, statuses);                                                       \
    MPI_Request_free(&r[1])

static void receive_in_every_form(void) {
    MPI_Request r[6];
    MPI_Status statuses[1];
    MPI_Message message;
    RECEIVE();
#ifdef RT_HAVE_MPI_IRECV_C
    RECEIVE(_c);
#endif
}

#define TARGET 1 - rank, 0, ONE, MPI_SUM, window
#define ACCUMULATE(suffix)                                                                         \
    MPI_Accumulate##suffix(terms, ONE, TARGET);                                                    \
    MPI_Get_accumulate##suffix(terms, ONE, &sums[0], ONE, TARGET);                                 \
    MPI_Raccumulate##suffix(terms, ONE, TARGET, &request);                                         \
    MPI_Wait(&request, MPI_STATUS_IGNORE);                                                         \
    MPI_Rget_accumulate##suffix(terms, ONE, &sums[1], ONE, TARGET, &request);                      \
    MPI_Wait(&request, MPI_STATUS_IGNORE);                                                         \
    MPI_Win_flush_all(window)

static void accumulate_in_every_form(void) {
    double *total;
    MPI_Win window;
    MPI_Request request;
    MPI_Win_allocate(2 * sizeof *total, sizeof *total, MPI_INFO_NULL, WORLD, &total, &window);
    MPI_Win_lock_all(0, window);
    ACCUMULATE();
#ifdef RT_HAVE_MPI_ACCUMULATE_C
    ACCUMULATE(_c);
#endif
    MPI_Fetch_and_op(terms, sums, MPI_DOUBLE, 1 - rank, 0, MPI_SUM, window);
    MPI_Win_unlock_all(window);
    MPI_Win_free(&window);
}

static void make_topologies(void) {
    const int other = 1 - rank;
    const int one = 1;
    MPI_Comm grid;
    MPI_Comm made;
    MPI_Cart_create(WORLD, 1, (int[]){2}, &one, 0, &grid);
    MPI_Cart_sub(grid, &one, &made);
    sum_and_free(&made);
    sum_and_free(&grid);
    MPI_Graph_create(WORLD, 2, (int[]){1, 2}, (int[]){1, 0}, 0, &made);
    sum_and_free(&made);
    MPI_Dist_graph_create(WORLD, 1, &rank, &one, &other, &one, MPI_INFO_NULL, 0, &made);
    sum_and_free(&made);
    MPI_Dist_graph_create_adjacent(WORLD, 1, &other, &one, 1, &other, &one, MPI_INFO_NULL, 0,
                                   &made);
    sum_and_free(&made);
}

static void make_communicators(void) {
    MPI_Comm made;
    MPI_Comm merged;
    MPI_Group all;
    MPI_Request request;
    MPI_Comm_group(WORLD, &all);
    MPI_Comm_dup(WORLD, &made);
    sum_on(made);
    MPI_Comm_disconnect(&made);
    MPI_Comm_idup(WORLD, &made, &request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    sum_and_free(&made);
    MPI_Comm_split(WORLD, 0, -rank, &made);
    sum_and_free(&made);
    MPI_Comm_split_type(WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &made);
    sum_and_free(&made);
    MPI_Comm_create(WORLD, all, &made);
    sum_and_free(&made);
    MPI_Comm_create_group(WORLD, all, 1, &made);
    sum_and_free(&made);
    MPI_Intercomm_create(MPI_COMM_SELF, 0, WORLD, 1 - rank, 2, &made);
    MPI_Intercomm_merge(made, rank, &merged);
    sum_and_free(&merged);
    sum_and_free(&made);
    MPI_Group_free(&all);
}

static void use_a_session(void) {
#ifdef RT_HAVE_MPI_SESSION_INIT
    MPI_Session session;
    MPI_Group all;
    MPI_Comm made;
    MPI_Session_init(MPI_INFO_NULL, MPI_ERRORS_ARE_FATAL, &session);
    MPI_Group_from_session_pset(session, "mpi://WORLD", &all);
    MPI_Comm_create_from_group(all, "all", MPI_INFO_NULL, MPI_ERRORS_ARE_FATAL, &made);
    sum_and_free(&made);
#ifdef RT_HAVE_MPI_INTERCOMM_CREATE_FROM_GROUPS
    MPI_Group own;
    MPI_Group other;
    MPI_Group_incl(all, 1, &rank, &own);
    MPI_Group_excl(all, 1, &rank, &other);
    MPI_Intercomm_create_from_groups(own, 0, other, 0, "across", MPI_INFO_NULL,
                                     MPI_ERRORS_ARE_FATAL, &made);
    sum_and_free(&made);
    MPI_Group_free(&own);
    MPI_Group_free(&other);
#endif
    MPI_Group_free(&all);
    MPI_Session_finalize(&session);
#endif
}

static void expect_refusal(int code) {
    if (code == MPI_SUCCESS)
        abort();
}

/* A question of the audit's about one of these handles would fail too, and be logged as that. */
static void make_mistakes(void) {
    MPI_Comm none = MPI_COMM_NULL;
    MPI_Request request;
    MPI_Comm_set_errhandler(WORLD, MPI_ERRORS_RETURN);
    MPI_Comm_set_errhandler(MPI_COMM_SELF, MPI_ERRORS_RETURN);
    expect_refusal(MPI_Allreduce(terms, sums, 1, MPI_DOUBLE, MPI_SUM, none));
    expect_refusal(MPI_Allreduce(terms, sums, 1, MPI_DOUBLE, MPI_OP_NULL, WORLD));
    expect_refusal(MPI_Reduce(terms, sums, 1, MPI_DOUBLE, (MPI_Op)0, 0, WORLD));
    expect_refusal(MPI_Ireduce(terms, sums, 1, MPI_DOUBLE, MPI_SUM, 2, WORLD, &request));
    expect_refusal(MPI_Comm_split(none, 0, 0, &none));
    none = MPI_COMM_NULL;
    expect_refusal(MPI_Comm_free(&none));
}

int main(int argc, char **argv) {
    int provided;
    MPI_Init_thread(&argc, &argv, argc > 1 ? MPI_THREAD_MULTIPLE : MPI_THREAD_SINGLE, &provided);
    enter_phase("running");
    MPI_Comm_rank(WORLD, &rank);
    terms[0] = terms[1] = 0.1 + rank;
    reduce_every_kind_of_operand();
    make_other_collectives();
    complete_in_every_way();
    receive_in_every_form();
    accumulate_in_every_form();
    make_communicators();
    make_topologies();
    use_a_session();
    MPI_Pcontrol(0);
    sum_on(WORLD);
    MPI_Pcontrol(1);
    make_mistakes();
    enter_phase("ending");
    return MPI_Finalize();
}
