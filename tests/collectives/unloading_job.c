/* A job that gets its sums only from a plugin, and unloads it before it frees the communicators. */
#include <dlfcn.h>
#include <mpi.h>
#include <stdio.h>

static double count_in_plugin(const char *path, MPI_Comm comm) {
    void *plugin = dlopen(path, RTLD_NOW);
    if (!plugin)
        return -1;
    double (*count_ranks)(MPI_Comm);
    *(void **)&count_ranks = dlsym(plugin, "count_ranks");
    double ranks = count_ranks(comm);
    dlclose(plugin);
    return ranks;
}

int main(int argc, char **argv) {
    int rank;
    MPI_Comm copy;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_dup(MPI_COMM_WORLD, &copy);
    double in_copy = count_in_plugin(argv[1], copy);
    MPI_Comm_free(&copy);
    double in_world = count_in_plugin(argv[1], MPI_COMM_WORLD);
    MPI_Finalize();
    if (rank == 0)
        printf("%g and %g\n", in_copy, in_world);
    return 0;
}
