/* A preloaded MPI_Allreduce for doubles, with the fault that $FAULT names. */
#include <mpi.h>

#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

static bool fault_is(const char *name) {
    const char *fault = getenv("FAULT");
    return fault && strcmp(fault, name) == 0;
}

/* A chain over all ranks' inputs, from rank `start`. */
static void add_chain(const double *all, double *sums, int count, int size, int start, MPI_Op op) {
    size_t n = (size_t)count;
    memcpy(sums, all + (size_t)start * n, n * sizeof *sums);
    for (int step = 1; step < size; step++) {
        int rank = (start + step) % size;
        int skipped = fault_is("lose") && rank == 2 && count > 3 ? 3 : 0;
        MPI_Reduce_local(all + (size_t)rank * n + skipped, sums + skipped, count - skipped,
                         MPI_DOUBLE, op);
    }
    if (fault_is("double") && count > 5)
        MPI_Reduce_local(all + n + 5, sums + 5, 1, MPI_DOUBLE, op);
}

static void add_in_extended_precision(const double *all, double *sums, int count, int size) {
    for (int i = 0; i < count; i++) {
        long double sum = 0;
        for (int rank = 0; rank < size; rank++)
            sum += all[rank * count + i];
        sums[i] = (double)sum;
    }
}

static void scramble(double *sums, int count) {
    static uint64_t noise = 1;
    for (int i = 0; i < count; i++) {
        noise = noise * 6364136223846793005U + 1442695040888963407U;
        memcpy(&sums[i], &noise, sizeof noise);
    }
}

int MPI_Allreduce(const void *send, void *receive, int count, MPI_Datatype type, MPI_Op op,
                  MPI_Comm comm) {
    if (type != MPI_DOUBLE)
        return PMPI_Allreduce(send, receive, count, type, op, comm);
    int rank;
    int size;
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &size);
    double *sums = receive;
    double *all = malloc((size_t)size * (size_t)count * sizeof *all);
    MPI_Allgather(send == MPI_IN_PLACE ? receive : send, count, type, all, count, type, comm);
    bool own_order =
        (fault_is("rank-order") && rank == 3) || (fault_is("sum-differs") && op == MPI_SUM);
    add_chain(all, sums, count, size, own_order ? 3 : 0, op);
    if (fault_is("extended") && op == MPI_SUM)
        add_in_extended_precision(all, sums, count, size);
    for (int i = 0; fault_is("single") && op == MPI_SUM && i < count; i++)
        sums[i] = (float)sums[i];
    if (fault_is("garbage") || (fault_is("garbage-tokens") && op != MPI_SUM))
        scramble(sums, count);
    if (fault_is("one-rank") && rank == 2)
        sums[count - 1] = 0;
    free(all);
    return MPI_SUCCESS;
}
