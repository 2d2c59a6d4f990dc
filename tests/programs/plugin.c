/* A plugin that sums, which plugins.c loads and unloads.
 *
 * It is built once for floats and once for doubles. The two have the same layout, so one often gets
 * the addresses that the other had, and only the name NAMED_SUM tells them apart. A third build
 * calls MPI's Fortran binding, which the program does not link and so cannot see. */
#include "programs/plugin.h"

#ifdef THROUGH_FORTRAN
sum_function mpi_allreduce_;
#define ALLREDUCE() mpi_allreduce_(in, out, count, type, op, comm, error)
#else
#define ALLREDUCE()                                                                                \
    MPI_Allreduce(in, out, *count, MPI_Type_f2c(*type), MPI_Op_f2c(*op), MPI_Comm_f2c(*comm))
#endif

static int sums;

int plugin_sums_made(void) {
    return sums;
}

static __attribute__((noinline)) void NAMED_SUM(const void *in, void *out, MPI_Fint *count,
                                                MPI_Fint *type, MPI_Fint *op, MPI_Fint *comm,
                                                MPI_Fint *error) {
    ALLREDUCE();
    sums++;
}

void plugin_sum(const void *in, void *out, MPI_Fint *count, MPI_Fint *type, MPI_Fint *op,
                MPI_Fint *comm, MPI_Fint *error) {
    NAMED_SUM(in, out, count, type, op, comm, error);
}

void plugin_tail_sum(const void *in, void *out, MPI_Fint *count, MPI_Fint *type, MPI_Fint *op,
                     MPI_Fint *comm, MPI_Fint *error) {
    sums++;
    ALLREDUCE();
}
