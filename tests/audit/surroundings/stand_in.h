/* A serial stand-in for MPI, as the sequential builds of some solvers bring. */
#ifndef RT_TESTS_STAND_IN_H
#define RT_TESTS_STAND_IN_H

#include "fortran_sum.h"

int MPI_Init(int *argc, char ***argv);
int MPI_Allreduce(const double *terms, double *sums, int count, int type, int op, int comm);

#endif
