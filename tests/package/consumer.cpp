// Uses both libraries from C++. On 3 ranks it prints Λ1 of a chain of 3, and 2^53 + 1 - 2^53.
#include <roundtree/mpi.h>
#include <roundtree/roundtree.h>

#include <cstdio>

int main(int argc, char **argv) {
    const double terms[] = {9007199254740992.0, 1, -9007199254740992.0};
    int rank;
    double sum;
    rt_tree *tree;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    rt_allreduce_exact(&terms[rank], &sum, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    if (rank == 0 && rt_tree_from_spec("sequential:3", &tree) == RT_OK) {
        std::printf("%d %g\n", static_cast<int>(rt_tree_statistics(tree).lambda1), sum);
        rt_tree_free(tree);
    }
    MPI_Finalize();
}
