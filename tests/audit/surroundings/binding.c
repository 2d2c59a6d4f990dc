/* Plays the Fortran binding of the real MPI, for sums of doubles over the world. */
#include "fortran_sum.h"

#include <mpi.h>

void pmpi_allreduce_(SUM_PARAMETERS) {
    *code = PMPI_Allreduce(terms, sums, *count, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
}

fortran_sum mpi_allreduce_ __attribute__((alias("pmpi_allreduce_")));
