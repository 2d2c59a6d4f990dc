/* A preloaded PMPI_Irecv that fails on rank 2, as it would in a library that ran out of some
 * resource. The jobs that it is used with receive nothing themselves, so only the review fails. */
#include <mpi.h>

#include <dlfcn.h>

int PMPI_Irecv(void *buf, int count, MPI_Datatype datatype, int source, int tag, MPI_Comm comm,
               MPI_Request *request) {
    int rank;
    PMPI_Comm_rank(comm, &rank);
    if (rank == 2) {
        PMPI_Comm_call_errhandler(comm, MPI_ERR_INTERN);
        return MPI_ERR_INTERN;
    }
    int (*real)(void *, int, MPI_Datatype, int, int, MPI_Comm, MPI_Request *);
    *(void **)&real = dlsym(RTLD_NEXT, "PMPI_Irecv");
    return real(buf, count, datatype, source, tag, comm, request);
}
