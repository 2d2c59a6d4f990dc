#include "stand_in.h"

#include <string.h>

int MPI_Init(int *argc, char ***argv) {
    return 0;
}

int MPI_Allreduce(const double *terms, double *sums, int count, int type, int op, int comm) {
    memcpy(sums, terms, (size_t)count * sizeof *sums);
    return 0;
}

void mpi_allreduce_(SUM_PARAMETERS) {
    memcpy(sums, terms, (size_t)*count * sizeof *sums);
    *code = 0;
}
