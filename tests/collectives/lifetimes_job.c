/* Global sums in a job that starts MPI more than once. Each letter of the argument is one step:
 *
 *     I  MPI_Init            S  start a session, and make its communicator
 *     w  sum over the world  s  sum over the session's communicator
 *     F  MPI_Finalize        f  free that communicator
 *     k  make a key          E  end the session
 *
 * It prints how many steps summed, or "no sessions" if the library has none. */
#include <roundtree/mpi.h>

#include <stdio.h>
#include <stdlib.h>

#ifdef RT_HAVE_MPI_SESSION_INIT

static MPI_Session session;
static MPI_Comm comm;
static int rank, sums, own_key = MPI_KEYVAL_INVALID;

static void require(int holds, const char *what) {
    if (holds)
        return;
    fprintf(stderr, "wrong: %s\n", what);
    exit(1);
}

static void start_session(void) {
    MPI_Group all;
    MPI_Session_init(MPI_INFO_NULL, MPI_ERRORS_ARE_FATAL, &session);
    MPI_Group_from_session_pset(session, "mpi://WORLD", &all);
    MPI_Comm_create_from_group(all, "lifetimes", MPI_INFO_NULL, MPI_ERRORS_ARE_FATAL, &comm);
    MPI_Group_free(&all);
}

/* The program's key may get the number that one of roundtree's had in an earlier session. */
static void make_key(void) {
    MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, MPI_COMM_NULL_DELETE_FN, &own_key, NULL);
    MPI_Comm_set_attr(comm, own_key, &own_key);
}

static void free_communicator(void) {
    if (own_key != MPI_KEYVAL_INVALID) {
        void *attribute;
        int is_set;
        MPI_Comm_get_attr(comm, own_key, &attribute, &is_set);
        require(is_set && attribute == &own_key, "the program's attribute");
        MPI_Comm_free_keyval(&own_key);
    }
    MPI_Comm_free(&comm);
}

static void sum_over(MPI_Comm ranks) {
    int size;
    MPI_Comm_rank(ranks, &rank);
    MPI_Comm_size(ranks, &size);
    double terms[] = {1e30, 1, -1e30};
    double sum = 0;
    require(rt_global_sum(terms, 3, &sum, ranks) == MPI_SUCCESS && sum == size, "the global sum");
    require(rt_allreduce_ring(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, ranks) == MPI_SUCCESS &&
                sum == size * size,
            "the allreduce");
    MPI_Errhandler handler;
    MPI_Comm_get_errhandler(ranks, &handler);
    require(handler == MPI_ERRORS_ARE_FATAL, "the error handler");
    MPI_Errhandler_free(&handler);
    sums++;
}

static void take_step(char step) {
    if (step == 'I')
        MPI_Init(NULL, NULL);
    else if (step == 'w')
        sum_over(MPI_COMM_WORLD);
    else if (step == 'F')
        MPI_Finalize();
    else if (step == 'S')
        start_session();
    else if (step == 'k')
        make_key();
    else if (step == 's')
        sum_over(comm);
    else if (step == 'f')
        free_communicator();
    else if (step == 'E')
        MPI_Session_finalize(&session);
}

int main(int argc, char **argv) {
    require(argc == 2, "the arguments");
    for (const char *step = argv[1]; *step; step++)
        take_step(*step);
    if (rank == 0)
        printf("%d sums\n", sums);
    return 0;
}

#else

int main(void) {
    puts("no sessions");
    return 0;
}

#endif
