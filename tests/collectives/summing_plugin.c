/* A plugin that links libroundtree-mpi, for unloading_job.c. */
#include <roundtree/mpi.h>

double count_ranks(MPI_Comm comm);

double count_ranks(MPI_Comm comm) {
    double ranks = 0;
    rt_global_sum(&(double){1}, 1, &ranks, comm);
    return ranks;
}
