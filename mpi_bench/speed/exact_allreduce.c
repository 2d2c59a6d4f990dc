/* Under smpirun: the simulated seconds of the exact allreduce and the library's, as JSON lines.
 * With the argument "library", of that alone. */
#include <roundtree/mpi.h>

#include "arith/simd.h"
#include "base/memory.h"

#include <stdio.h>

enum { LONGEST = 1 << 17 };

typedef int allreduce(const void *, void *, int, MPI_Datatype, MPI_Op, MPI_Comm);

static double *input, *output;
static int rank;

static void sleep_for(double seconds) {
#ifdef RT_SIMGRID
    smpi_execute(seconds);
#else /* where it is only compiled, to be checked */
    (void)seconds;
#endif
}

/* All ranks start together, as they share the simulator's clock, and the slowest counts. */
static void time_one(const char *name, allreduce *function, int count) {
    double start = MPI_Wtime();
    MPI_Allreduce(MPI_IN_PLACE, &start, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    start += 1;
    sleep_for(start - MPI_Wtime());
    function(input, output, count, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    double seconds = MPI_Wtime() - start;
    sleep_for(1);
    MPI_Allreduce(MPI_IN_PLACE, &seconds, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    if (rank == 0)
        printf("{\"name\": \"%s %d\", \"seconds\": %g}\n", name, 8 * count, seconds);
}

static void draw_normal(void) {
    rt_active_simd()->normal(
        &(rt_draw_job){.seed = (uint64_t)rank, .leaves = LONGEST / RT_LANES, .scale = 1}, input);
}

static void time_all(const char *name, allreduce *function) {
    static const int counts[] = {1, 16, 128, 512, 1024, 2048, 8192, 32768, LONGEST};
    for (size_t i = 0; i < RT_LENGTH(counts); i++)
        time_one(name, function, counts[i]);
}

static int library(const void *send, void *receive, int count, MPI_Datatype type, MPI_Op op,
                   MPI_Comm comm) {
    return MPI_Allreduce(send, receive, count, type, op, comm);
}

static void time_ours(void) {
    rt_allreduce_exact(input, output, 1, MPI_DOUBLE, MPI_SUM,
                       MPI_COMM_WORLD); /* makes its communicator */
    time_all("ordinary", rt_allreduce_exact);
    /* Huge terms that cancel leave the first pass unable to tell. */
    for (int i = 0; rank % 2 == 0 && i < LONGEST; i += 1000)
        input[i] = (rank % 4 ? -1 : 1) * ldexp(1, rank / 4 * 2);
    time_all("cancelling", rt_allreduce_exact);
    draw_normal();
    for (int i = 0; i < LONGEST; i++)
        input[i] = ldexp(input[i], (int)(rt_bits(input[i]) % 133));
    time_all("wide", rt_allreduce_exact);
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);

    if (RT_NEW_ALIGNED(input, LONGEST) != RT_OK || RT_NEW_ALIGNED(output, LONGEST) != RT_OK)
        MPI_Abort(MPI_COMM_WORLD, RT_FAILURE);
    draw_normal();
    if (argc > 1)
        time_all("library", library);
    else
        time_ours();
    return MPI_Finalize();
}
