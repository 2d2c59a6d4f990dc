/* A plugin for host.c that uses the real MPI. Its builds differ only in NAME, the function that
 * sums, so one that is loaded in another's place makes its calls from the same addresses. */
#include "fortran_sum.h"

#include <mpi.h>
#include <stddef.h>

fortran_sum start, finish, in_c, by_tail_call, NAME;

void start(SUM_PARAMETERS) {
    *code = MPI_Init(NULL, NULL);
}

void finish(SUM_PARAMETERS) {
    *code = MPI_Finalize();
}

__attribute__((noinline)) void NAME(SUM_PARAMETERS) {
    *code = MPI_Allreduce(terms, sums, *count, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
}

void in_c(SUM_PARAMETERS) {
    NAME(SUM_ARGUMENTS);
}

void by_tail_call(SUM_PARAMETERS) {
    mpi_allreduce_(SUM_ARGUMENTS);
}
