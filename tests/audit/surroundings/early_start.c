/* A library that starts MPI and sums in its constructor, which runs before the audit library's. */
#include <mpi.h>
#include <stddef.h>

__attribute__((constructor)) static void start_early(void) {
    double value = 1;
    MPI_Init(NULL, NULL);
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
}
