/* Prints the rank count, which a plain sum would lose. */
#include <roundtree/mpi.h>

#include <stdio.h>

int main(int argc, char **argv) {
    const double terms[] = {1e17, 1, -1e17};
    double sum;
    MPI_Init(&argc, &argv);
    rt_global_sum(terms, 3, &sum, MPI_COMM_WORLD);
    printf("sum %g\n", sum);
    return MPI_Finalize();
}
