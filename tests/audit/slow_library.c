/* A preloaded library that makes rank 0 2 s late for the audit's start. To the other ranks, it then
 * looks like one that is late for an MPI_Init which waits for nobody. */
#include <mpi.h>

#include <dlfcn.h>
#include <unistd.h>

static void delay_once(int rank) {
    static int calls;
    if (rank == 0 && calls++ == 0)
        sleep(2);
}

int PMPI_Ibarrier(MPI_Comm comm, MPI_Request *request) {
    int rank;
    PMPI_Comm_rank(comm, &rank);
    delay_once(rank);
    int (*real)(MPI_Comm, MPI_Request *);
    *(void **)&real = dlsym(RTLD_NEXT, "PMPI_Ibarrier");
    return real(comm, request);
}

#ifdef RT_HAVE_MPI_SESSION_INIT
int PMPI_Group_from_session_pset(MPI_Session session, const char *pset_name, MPI_Group *newgroup) {
    int (*real)(MPI_Session, const char *, MPI_Group *);
    *(void **)&real = dlsym(RTLD_NEXT, "PMPI_Group_from_session_pset");
    int code = real(session, pset_name, newgroup);
    int rank;
    PMPI_Group_rank(*newgroup, &rank);
    delay_once(rank);
    return code;
}
#endif
