/* A preloaded PMPI_Isend that fails on rank 2, as it would in a library that ran out of some
 * resource. The jobs that it is used with send nothing themselves, so only the review fails.
 * It must be a function that the audit does not wrap, since it binds those past any preload. */
#include <mpi.h>

#include <dlfcn.h>

int PMPI_Isend(const void *buf, int count, MPI_Datatype datatype, int dest, int tag, MPI_Comm comm,
               MPI_Request *request) {
    int rank;
    PMPI_Comm_rank(comm, &rank);
    if (rank == 2 && tag == 0) { /* the other tags tell the ranks to give up */
        PMPI_Comm_call_errhandler(comm, MPI_ERR_INTERN);
        return MPI_ERR_INTERN;
    }
    int (*real)(const void *, int, MPI_Datatype, int, int, MPI_Comm, MPI_Request *);
    *(void **)&real = dlsym(RTLD_NEXT, "PMPI_Isend");
    return real(buf, count, datatype, dest, tag, comm, request);
}
