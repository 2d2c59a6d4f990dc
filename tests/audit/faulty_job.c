/* Jobs with the faults that an audit must not pass, and their healthy twins. The first argument
 * names one. */
#include <mpi.h>

#include <float.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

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
    enum { POINTS = 20000 };
    static float profile[POINTS];
    MPI_Request request;
    for (int call = 1; call <= 20; call++) {
        for (int i = 0; i < POINTS; i++)
            profile[i] = (float)(i % (rank + 2));
        if (argument && rank == 0 && call == 2)
            profile[POINTS - 1] = NAN;
        MPI_Iallreduce(MPI_IN_PLACE, profile, POINTS, MPI_FLOAT, MPI_MAX, WORLD, &request);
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

/* Datatypes. Each buffer has room for what its call reads. */

enum { LENGTH = 256 };

static void sum_as(const void *buffer, int count, MPI_Datatype type) {
    double results[LENGTH];
    MPI_Allreduce(buffer, results, count, type, MPI_SUM, WORLD);
}

static double wave(int i) {
    return 20 * sin(1 + i + 1000 * rank);
}

static void cells_as_double(void) {
    sum_as(&(int64_t){100 + rank}, 1, MPI_DOUBLE);
}

static void counts_as_floats(void) {
    sum_as((int[]){3, 0, 7 + rank}, 3, MPI_FLOAT);
}

static void counts_as_doubles(void) {
    sum_as((int[]){3, -5, 7, 1 + rank, 0x12345678, 0x3456789a, 0, 0}, 4, MPI_DOUBLE);
}

static void tenths_as_float(void) {
    sum_as(&(double){0.1 * (rank + 1)}, 1, MPI_FLOAT);
}

static void energy_as_float(void) {
    for (int step = 0; step < 30; step++)
        sum_as(&(double){wave(step)}, 1, MPI_FLOAT);
}

static void field_as_doubles(void) {
    float field[LENGTH] = {0};
    for (int i = 0; i < LENGTH / 2; i++)
        field[i] = (float)wave(i);
    sum_as(field, LENGTH / 2, MPI_DOUBLE);
}

static void field_as_integers(void) {
    sum_as((double[]){wave(0), wave(1), wave(2)}, 3, MPI_INT64_T);
}

static void mismatched(void) {
    cells_as_double();
    counts_as_floats();
    tenths_as_float();
    field_as_doubles();
    if (!argument) /* those that follow may also give a NaN or an overflow */
        return;
    counts_as_doubles();
    energy_as_float();
    field_as_integers();
}

/* Subnormals, a decay down to zero, and numbers of every size. */
static void odd_but_matched(void) {
    float waves[LENGTH];
    double tail[LENGTH];
    sum_as(&(double){1e-310 * (rank + 1)}, 1, MPI_DOUBLE);
    sum_as(&(double){1e-320 * (rank + 1)}, 1, MPI_DOUBLE);
    sum_as(&(double){DBL_MIN / (4 << rank)}, 1, MPI_DOUBLE);
    sum_as(&(float){1e-40F * (float)(rank + 1)}, 1, MPI_FLOAT);
    for (int step = 0; step < 100; step++)
        sum_as(&(double){ldexp(wave(step), -1000 - step)}, 1, MPI_DOUBLE);
    for (int i = 0; i < LENGTH; i++) {
        waves[i] = (float)ldexp(wave(i), i % 201 - 100);
        tail[i] = (float)wave(i);
    }
    sum_as(waves, LENGTH, MPI_FLOAT);
    sum_as(tail, LENGTH, MPI_DOUBLE);
    sum_as((float[]){0.1F, 0.2F, 1 / 3.0F, 2}, 4, MPI_FLOAT);
    sum_as(&(int64_t){rank == 0 ? INT64_C(1) << 62 : 0}, 1, MPI_INT64_T);
}

/* Ranks out of step. These jobs hang, until the test kills them. */

static void own_residual(void) {
    double residual = rank == 2 ? 2 : 1;
    do {
        reduced(residual, MPI_SUM);
        residual /= 2;
    } while (residual > 0x1p-300);
    MPI_Barrier(WORLD);
}

static void extra_norm(void) {
    reduced(1, MPI_SUM);
}

static void total_mass(void) {
    reduced(2, MPI_SUM);
}

/* Rank 1's extra sum meets the others' next one, and it is left alone in the last. */
static void extra_sum(void) {
    total_mass();
    if (rank == 1)
        extra_norm();
    total_mass();
}

/* Neither rank of the pair is the root that it names, so both only send, and nothing fails. */
static void other_arguments(void) {
    MPI_Comm pair;
    MPI_Request request;
    int flags[2] = {0};
    for (int i = 0; i < 200; i++) { /* more communicators than a spool has entries for */
        MPI_Comm_dup(WORLD, &pair);
        MPI_Barrier(pair);
        MPI_Comm_free(&pair);
    }
    MPI_Comm_split(WORLD, rank > 0, 0, &pair);
    if (rank == 1)
        MPI_Ireduce(flags, NULL, 2, MPI_INT, MPI_LOR, 1, pair, &request);
    if (rank == 2)
        MPI_Ireduce(flags, NULL, 1, MPI_SHORT, MPI_BAND, 0, pair, &request);
    pause();
}

/* Rank 0 is merely slow, while the others run ahead as far as they can. */
static void slow_rank(void) {
    for (int i = 0; i < 50; i++) {
        MPI_Bcast(&argument, 1, MPI_LONG, i % size, WORLD);
        reduced(i, i % 2 ? MPI_SUM : MPI_MAX);
    }
    if (rank == 0)
        pause();
    total_mass();
}

/* Overflow. The first sum of cells is the same in every run; the second moves with the argument. */
static void overflow(void) {
    total_mass();
    for (int call = 0; call < 2; call++) {
        int cells = argument < 0 ? 1 : (1 << 30) + call * (int)argument;
        MPI_Allreduce(MPI_IN_PLACE, &cells, 1, MPI_INT, MPI_SUM, WORLD);
    }
    MPI_Allreduce(MPI_IN_PLACE, &(int){getpid()}, 1, MPI_INT, MPI_SUM, WORLD);
}

/* Ops of the program's own. */

/* NOLINTNEXTLINE(readability-non-const-parameter): MPI fixes the parameters */
static void keep_larger(void *in, void *inout, int *count, MPI_Datatype *type) {
    (void)type;
    for (int i = 0; i < *count; i++)
        if (fabs(((double *)in)[i]) > fabs(((double *)inout)[i]))
            ((double *)inout)[i] = ((double *)in)[i];
}

static void pivot(MPI_Op op) {
    for (int call = 0; call < 5; call++)
        reduced(-0.1 - rank * call, op);
}

/* With one term that is not zero, a sum would give the same. */
static void lone_term(MPI_Op op) {
    reduced(rank == 0 ? 0.1 : 0, op);
}

static void selections(void) {
    MPI_Op op;
    MPI_Op_create(keep_larger, 1, &op);
    reduced(0.1 * (rank + 1), MPI_SUM);
    pivot(op);
    lone_term(op);
    MPI_Op_free(&op);
}

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        void (*run)(void);
    } jobs[] = {{"extrema", extrema},         {"mismatched", mismatched},
                {"matched", odd_but_matched}, {"own-residual", own_residual},
                {"extra-sum", extra_sum},     {"other-arguments", other_arguments},
                {"slow-rank", slow_rank},     {"overflow", overflow},
                {"selections", selections}};
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(WORLD, &rank);
    MPI_Comm_size(WORLD, &size);
    argument = argc > 2 ? strtol(argv[2], NULL, 10) : 0;
    for (size_t i = 0; i < sizeof jobs / sizeof *jobs; i++)
        if (strcmp(argv[1], jobs[i].name) == 0)
            jobs[i].run();
    return MPI_Finalize();
}
