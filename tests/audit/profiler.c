/* Another PMPI tool. It counts calls, sums the counts itself, and must see none once it has shut
 * down. */
#include <mpi.h>

#include <stdio.h>
#include <stdlib.h>

static double *calls;

int MPI_Init(int *argc, char ***argv) {
    int code = PMPI_Init(argc, argv);
    calls = calloc(1, sizeof *calls);
    return code;
}

int MPI_Barrier(MPI_Comm comm) {
    ++*calls;
    return PMPI_Barrier(comm);
}

int MPI_Bcast(void *buffer, int count, MPI_Datatype datatype, int root, MPI_Comm comm) {
    ++*calls;
    return PMPI_Bcast(buffer, count, datatype, root, comm);
}

int MPI_Allreduce(const void *sendbuf, void *recvbuf, int count, MPI_Datatype datatype, MPI_Op op,
                  MPI_Comm comm) {
    ++*calls;
    return PMPI_Allreduce(sendbuf, recvbuf, count, datatype, op, comm);
}

int MPI_Finalize(void) {
    double total = 0;
    PMPI_Reduce(calls, &total, 1, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
    if (total > 0)
        printf("%g calls\n", total);
    free(calls);
    calls = NULL;
    return PMPI_Finalize();
}
