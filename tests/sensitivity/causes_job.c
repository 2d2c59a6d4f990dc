/* Jobs whose results change for one known cause each. The first argument names the job. */
#include <math.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { CELLS = 240, STEPS = 40 };

static int rank;
static int ranks;

static double sum_of(double term) {
    double sum;
    MPI_Allreduce(&term, &sum, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    return sum;
}

/* The same terms, which round in another way from each start. */
static double series_from(int start) {
    double sum = 0;
    for (int i = 0; i < CELLS; i++)
        sum += 1 / (7.0 * (1 + (start + i) % CELLS));
    return sum;
}

static int threads(void) {
    const char *text = getenv("OMP_NUM_THREADS");
    return text ? (int)strtol(text, NULL, 10) : 4;
}

/* Each rank has its share of some chaotic maps. No sum feeds back, so no shuffle moves the end. */
static double evolve(double start, int steps_between_sums) {
    double x[CELLS];
    double sum = 0;
    for (int i = 0; i < CELLS; i++)
        x[i] = start * (i + 1) / (CELLS + 1);
    for (int step = 0; step <= 2 * STEPS; step++) {
        double part = 0;
        for (int i = rank; i < CELLS; i += ranks) {
            part += x[i];
            x[i] = 3.9 * x[i] * (1 - x[i]);
        }
        if (step % steps_between_sums == 0)
            sum = sum_of(part);
    }
    return sum;
}

/* A smooth decay, which from its 21st step on is wrong by 1e-7 on more than 3 ranks. */
static double decay(int has_bug) {
    double scale = 1;
    double sum = 0;
    for (int step = 1; step <= STEPS; step++) {
        double part = 0;
        scale *= has_bug && step == 21 && ranks > 3 ? 0.97 + 1e-7 : 0.97;
        for (int i = rank; i < CELLS; i += ranks)
            part += scale * sqrt(i + 0.1);
        sum = sum_of(part);
    }
    return sum;
}

/* What a real job prints and sums about itself. */
static void report_costs(double start) {
    int own_cells = CELLS / ranks;
    double ghosts = sum_of(2);
    double own = MPI_Wtime() - start;
    double seconds[2] = {own, own * own};
    MPI_Allreduce(MPI_IN_PLACE, seconds, 2, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    if (rank == 0)
        printf("%d MPI tasks, %d cells per rank\nghost cells: %.0f\nwall time %.9f\n", ranks,
               own_cells, ghosts, seconds[0]);
}

/* The sum feeds back into a chaotic map. The count beside it must stay whole. */
static double feed_back(void) {
    double x = 0.3;
    for (int step = 0; step < 3 * STEPS; step++) {
        x = sum_of(3.9 * x * (1 - x) * (rank + 1) / (0.5 * ranks * (ranks + 1)));
        if (sum_of(1000) != 1000.0 * ranks)
            MPI_Abort(MPI_COMM_WORLD, 7);
    }
    return x;
}

/* The RMS of many sums' relative errors, in unit roundoffs. Long doubles hold the exact sums. */
static double noise(void) {
    enum { SUMS = 4000 };
    static double terms[SUMS];
    static double sums[SUMS];
    double squares = 0;
    for (int i = 0; i < SUMS; i++)
        terms[i] = sqrt(i + 0.3);
    MPI_Allreduce(terms, sums, SUMS, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    for (int i = 0; i < SUMS; i++)
        squares += pow((double)(sums[i] / ((long double)terms[i] * ranks) - 1) * 0x1p53, 2);
    return sqrt(squares / SUMS);
}

/* Rank 0 takes its neighbours' numbers as they come, in a way that shows their order. The delays
 * differ from run to run. */
static double gather_by_arrival(void) {
    enum { ROUNDS = 8, MOST_RANKS = 8 };
    double mixed = 0.1;
    unsigned seed = (unsigned)getpid();
    for (int round = 0; round < ROUNDS; round++) {
        double numbers[MOST_RANKS] = {sqrt(rank + 2.0)};
        MPI_Request requests[MOST_RANKS];
        if (rank > 0) {
            usleep((useconds_t)(rand_r(&seed) % 2000));
            MPI_Send(numbers, 1, MPI_DOUBLE, 0, 0, MPI_COMM_WORLD);
        }
        for (int from = 1; from < ranks && rank == 0; from++)
            MPI_Irecv(&numbers[from - 1], 1, MPI_DOUBLE, from, 0, MPI_COMM_WORLD,
                      &requests[from - 1]);
        for (int from = 1, index; from < ranks && rank == 0; from++) {
            MPI_Waitany(ranks - 1, requests, &index, MPI_STATUS_IGNORE);
            mixed = 0.9 * mixed + numbers[index];
        }
        MPI_Barrier(MPI_COMM_WORLD);
    }
    return sum_of(mixed);
}

static double blur(void) {
    return 1 + 1e-14 * (getpid() % 9973);
}

static double result_of(const char *job) {
    if (strcmp(job, "chaos") == 0)
        return evolve(series_from(ranks * 37), 1);
    if (strcmp(job, "sparse") == 0)
        return evolve(series_from(ranks * 37), 2 * STEPS);
    if (strcmp(job, "bug") == 0)
        return decay(1);
    if (strcmp(job, "blurred-bug") == 0)
        return decay(0) * blur() * (ranks > 3 ? 1.01 : 1);
    if (strcmp(job, "count") == 0)
        return round(decay(0)) + ranks;
    if (strcmp(job, "hidden-race") == 0)
        return decay(0) + 0 * sum_of(sqrt(2.0 + (threads() > 1)));
    if (strcmp(job, "threads") == 0)
        return evolve(series_from(threads() * 74), 1);
    if (strcmp(job, "racing-threads") == 0)
        return sum_of(sqrt(rank + 2.0) * (threads() > 1 ? blur() : 1));
    if (strcmp(job, "seeds") == 0)
        return sum_of(sqrt(rank + 2.0) * blur());
    if (strcmp(job, "arrival") == 0)
        return gather_by_arrival();
    if (strcmp(job, "feedback") == 0)
        return feed_back();
    if (strcmp(job, "noise") == 0)
        return noise();
    return (float)decay(0);
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    double start = MPI_Wtime();
    /* A second argument is the rank count that the job insists on. */
    if (argc > 2 && strtol(argv[2], NULL, 10) != ranks) {
        MPI_Finalize();
        return 3;
    }
    double result = result_of(argv[1]);
    if (rank == 0)
        printf("on %d ranks, energy %.15g\n", ranks, result);
    if (strcmp(argv[1], "with-speed") == 0 && sum_of(CELLS / (MPI_Wtime() - start)) <= 0)
        return 1;
    if (strcmp(argv[1], "with-speed") == 0)
        printf("rank %d: share %.9f\n", rank, sqrt(rank + 2.0) / ranks);
    report_costs(start);
    return MPI_Finalize();
}
