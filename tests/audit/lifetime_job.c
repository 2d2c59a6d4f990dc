/* MPI programs that start, end or hold communicators in unusual but legal ways. The first argument
 * names one. Each sum is 2^53 + 1, which errs by exactly 1 in any order. */
#include <mpi.h>

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int rank;

static void sum_a_tie(MPI_Comm comm) {
    MPI_Comm_rank(comm, &rank);
    double value = rank == 0 ? 0x1p53 : rank == 1;
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, comm);
    if (value != 0x1p53)
        abort();
}

static void plain(void) {
    MPI_Init(NULL, NULL);
    MPI_Barrier(MPI_COMM_WORLD);
    sum_a_tie(MPI_COMM_WORLD);
    MPI_Finalize();
}

/* Rank 1 serves until rank 0's callback dismisses it. */
static int on_finalize(MPI_Comm comm, int key, void *attribute, void *state) {
    (void)comm, (void)key, (void)attribute, (void)state;
    if (rank == 0)
        MPI_Send(NULL, 0, MPI_INT, 1, 0, MPI_COMM_WORLD);
    sum_a_tie(MPI_COMM_WORLD);
    return MPI_SUCCESS;
}

static void callback(void) {
    int key;
    MPI_Init(NULL, NULL);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, on_finalize, &key, NULL);
    MPI_Comm_set_attr(MPI_COMM_SELF, key, NULL);
    if (rank == 1)
        MPI_Recv(NULL, 0, MPI_INT, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Finalize();
}

/* The first call is a nonblocking one, which a careless handshake would match. */
static void nonblocking_start(void) {
    int value = 1;
    MPI_Request request;
    MPI_Init(NULL, NULL);
    MPI_Iallreduce(MPI_IN_PLACE, &value, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD, &request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    printf("%d\n", value);
    fflush(stdout);
    MPI_Finalize();
}

/* Takes up to 2100 communicators, more than MPICH has, and frees none. */
static void hoarding(void) {
    int count = 0;
    MPI_Init(NULL, NULL);
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
    for (MPI_Comm comm; count < 2100 && MPI_Comm_dup(MPI_COMM_WORLD, &comm) == MPI_SUCCESS; count++)
        sum_a_tie(comm);
    if (rank == 0)
        printf("%d\n", count);
    MPI_Finalize();
}

#ifdef RT_HAVE_MPI_SESSION_INIT
static MPI_Session open_session(void) {
    MPI_Session session;
    MPI_Session_init(MPI_INFO_NULL, MPI_ERRORS_ARE_FATAL, &session);
    return session;
}

static void sum_and_close(MPI_Session session) {
    MPI_Group group;
    MPI_Comm comm;
    MPI_Group_from_session_pset(session, "mpi://WORLD", &group);
    MPI_Comm_create_from_group(group, "tie", MPI_INFO_NULL, MPI_ERRORS_ARE_FATAL, &comm);
    sum_a_tie(comm);
    MPI_Comm_free(&comm);
    MPI_Group_free(&group);
    MPI_Session_finalize(&session);
}

static void sessions(void) {
    MPI_Session outer = open_session();
    sum_and_close(open_session());
    sum_and_close(outer);
}

static void idle_session(void) {
    MPI_Session session = open_session();
    MPI_Session_finalize(&session);
}

static void session_then_world(void) {
    MPI_Session session = open_session();
    MPI_Init(NULL, NULL);
    sum_and_close(session);
    sum_a_tie(MPI_COMM_WORLD);
    MPI_Finalize();
}

static void world_then_session(void) {
    MPI_Init(NULL, NULL);
    sum_a_tie(MPI_COMM_WORLD);
    sum_and_close(open_session());
    MPI_Finalize();
}
#endif

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        void (*run)(void);
    } jobs[] = {
        {"plain", plain},
        {"callback", callback},
        {"nonblocking-start", nonblocking_start},
        {"hoarding", hoarding},
#ifdef RT_HAVE_MPI_SESSION_INIT
        {"sessions", sessions},
        {"idle-session", idle_session},
        {"session-then-world", session_then_world},
        {"world-then-session", world_then_session},
#endif
    };
    for (size_t i = 0; argc > 1 && i < sizeof jobs / sizeof *jobs; i++)
        if (strcmp(argv[1], jobs[i].name) == 0) {
            jobs[i].run();
            return 0;
        }
    return 1;
}
