/* A preloaded MPI_Reduce whose root ends on more than 100 elements, in the way that $CRASH names.
 */
#include <mpi.h>

#include <signal.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

static bool crash_is(const char *name) {
    const char *crash = getenv("CRASH");
    return crash && strcmp(crash, name) == 0;
}

static void touch_forbidden_page(void) {
    volatile char *page = mmap(NULL, 1, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    *page = 1;
}

static bool is_damaged;

int MPI_Reduce(const void *send, void *receive, int count, MPI_Datatype type, MPI_Op op, int root,
               MPI_Comm comm) {
    int rank;
    int code = PMPI_Reduce(send, receive, count, type, op, root, comm);
    MPI_Comm_rank(comm, &rank);
    if (count <= 100 || rank != root)
        return code;
    if (crash_is("fault"))
        touch_forbidden_page();
    if (crash_is("exit"))
        exit(7);
    if (crash_is("stop"))
        raise(SIGTERM);
    is_damaged = crash_is("later");
    return crash_is("error") ? MPI_ERR_INTERN : code;
}

/* Each rank replies to the leader with this, once its calls are made. */
int MPI_Igather(const void *send, int send_count, MPI_Datatype send_type, void *receive,
                int receive_count, MPI_Datatype receive_type, int root, MPI_Comm comm,
                MPI_Request *request) {
    if (is_damaged)
        abort();
    return PMPI_Igather(send, send_count, send_type, receive, receive_count, receive_type, root,
                        comm, request);
}
