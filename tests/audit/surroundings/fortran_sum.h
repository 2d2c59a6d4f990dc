/* MPI_Allreduce as Fortran calls it, for tests that cannot count on a Fortran compiler. */
#ifndef RT_TESTS_FORTRAN_SUM_H
#define RT_TESTS_FORTRAN_SUM_H

#define SUM_PARAMETERS                                                                             \
    double *terms, double *sums, int *count, int *type, int *op, int *comm, int *code
#define SUM_ARGUMENTS terms, sums, count, type, op, comm, code

typedef void fortran_sum(SUM_PARAMETERS);

fortran_sum mpi_allreduce_, pmpi_allreduce_;

#endif
