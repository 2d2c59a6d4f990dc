/* A plugin for host.c that means the stand-in by MPI's names. */
#include "stand_in.h"

#include <stddef.h>

fortran_sum start, in_c, by_tail_call;

void start(SUM_PARAMETERS) {
    *code = MPI_Init(NULL, NULL);
}

void in_c(SUM_PARAMETERS) {
    *code = MPI_Allreduce(terms, sums, *count, 0, 0, 0);
}

void by_tail_call(SUM_PARAMETERS) {
    mpi_allreduce_(SUM_ARGUMENTS);
}
