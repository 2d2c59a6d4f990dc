/* Jobs with the faults that an audit must not pass, and their healthy twins. The first argument
 * names one. */
#include <mpi.h>

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define WORLD MPI_COMM_WORLD

static int rank, size;
static long argument;

static double reduced(double input, MPI_Op op) {
    double result;
    MPI_Allreduce(&input, &result, 1, MPI_DOUBLE, op, WORLD);
    return result;
}

/* Maxima and minima. */

/* With an argument, rank 1's limit is NaN in that call. Each rank prints what it then received. */
static void time_step(void) {
    for (long call = 1; call <= 3000; call++) {
        double step = reduced(rank == 1 && call == argument ? (double)NAN : rank + 1, MPI_MIN);
        if (call == argument)
            printf("%g\n", fabs(step));
    }
}

static void hottest_cell(void) {
    struct {
        double value;
        int cell;
    } cells[3], hottest[3];
    memset(hottest, rank, sizeof hottest); /* so that the padding differs between the ranks */
    for (int i = 0; i < 3; i++) {
        cells[i].value = argument && rank == 2 && i == 2 ? (double)NAN : i;
        cells[i].cell = rank;
    }
    MPI_Allreduce(cells, hottest, 3, MPI_DOUBLE_INT, MPI_MAXLOC, WORLD);
}

static void long_profile(void) {
    enum { LENGTH = 20000 };
    static float profile[LENGTH];
    MPI_Request request;
    for (int call = 1; call <= 20; call++) {
        for (int i = 0; i < LENGTH; i++)
            profile[i] = (float)(i % (rank + 2));
        if (argument && rank == 0 && call == 2)
            profile[LENGTH - 1] = NAN;
        MPI_Iallreduce(MPI_IN_PLACE, profile, LENGTH, MPI_FLOAT, MPI_MAX, WORLD, &request);
        MPI_Wait(&request, MPI_STATUS_IGNORE);
    }
}

/* Infinities, zeros of either sign, and one call that the ranks reach from two places. */
static void harmless_extrema(void) {
    reduced(rank == 0 ? 1 : -INFINITY, MPI_MAX);
    reduced(INFINITY, MPI_MIN);
    reduced(rank % 2 ? 0.0 : -0.0, MPI_MAX);
    for (int call = 0; call < 200; call++)
        if (rank == call % 2)
            reduced(call, MPI_MAX);
        else
            reduced(-call, MPI_MAX);
}

static void extrema(void) {
    reduced(0.1 * rank, MPI_SUM);
    time_step();
    hottest_cell();
    long_profile();
    harmless_extrema();
    reduced(0.3 * rank, MPI_SUM);
}

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        void (*run)(void);
    } jobs[] = {{"extrema", extrema}};
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(WORLD, &rank);
    MPI_Comm_size(WORLD, &size);
    argument = argc > 2 ? strtol(argv[2], NULL, 10) : 0;
    for (size_t i = 0; i < sizeof jobs / sizeof *jobs; i++)
        if (strcmp(argv[1], jobs[i].name) == 0)
            jobs[i].run();
    return MPI_Finalize();
}
