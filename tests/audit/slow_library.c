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
int PMPI_Comm_create_from_group(MPI_Group group, const char *tag, MPI_Info info,
                                MPI_Errhandler errhandler, MPI_Comm *newcomm) {
    int rank;
    PMPI_Group_rank(group, &rank);
    delay_once(rank);
    int (*real)(MPI_Group, const char *, MPI_Info, MPI_Errhandler, MPI_Comm *);
    *(void **)&real = dlsym(RTLD_NEXT, "PMPI_Comm_create_from_group");
    return real(group, tag, info, errhandler, newcomm);
}
#endif
