/* A job for 4 ranks whose culprits are known. Its first argument names what it does, and it prints
 * any others. */
#include <math.h>
#include <mpi.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static int rank;

static double sum_of(double term) {
    double sum;
    MPI_Allreduce(&term, &sum, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    return sum;
}

static double ordinary(int call) {
    return sum_of(2 + sin(rank + 7.0 * call));
}

/* 2 when exact; 0 with neighbours first, and 1 in a chain. */
static double fragile(void) {
    const double terms[] = {1e16, 1, -1e16, 1};
    return sum_of(terms[rank % 4]);
}

/* The most ulps of all, and no part of the answer. */
static void decoy(void) {
    for (int call = 0; call < 20; call++)
        fragile();
}

#define FOUR(step)                                                                                 \
    step;                                                                                          \
    step;                                                                                          \
    step;                                                                                          \
    step

static void bystanders(void) {
    FOUR(FOUR(ordinary(1)));
    FOUR(FOUR(ordinary(2)));
}

/* The last bits of ordinary sums, magnified. */
static double magnified(int first) {
    double total = 0;
    for (int call = first; call < first + 40; call++)
        total += fmod(ldexp(ordinary(call), 50), 1024);
    return total;
}

static double main_culprit(void) {
    return 1e-6 * magnified(0);
}

static double lesser_culprit(void) {
    return 1e-10 * magnified(100);
}

static void misbehave(const char *how) {
    int ones = 0;
    for (int call = 0; call < 10; call++)
        ones += fragile() == 1;
    if (ones == 0)
        return;
    if (strcmp(how, "abort") == 0)
        MPI_Abort(MPI_COMM_WORLD, 7);
    pause();
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    const char *how = argv[1];
    double start = MPI_Wtime();
    double answer = 1;
    decoy();
    bystanders();
    if (strcmp(how, "one") == 0 || strcmp(how, "two") == 0)
        answer += main_culprit();
    if (strcmp(how, "two") == 0)
        answer += lesser_culprit();
    if (strcmp(how, "abort") == 0 || strcmp(how, "hang") == 0)
        misbehave(how);
    double cells = sum_of(1000003 + rank);
    double mass = ordinary(3);
    if (rank == 0) {
        for (int i = 2; i < argc; i++)
            printf("argument <%s>\n", argv[i]);
        printf("answer = 0\nanswer = %.15e\ncells = %.17g\nmass = %.6f\nmass in full = %.17g\ntime "
               "= %.9f\n",
               answer, cells, mass, strcmp(how, "mass") == 0 ? mass : 0, MPI_Wtime() - start);
    }
    return MPI_Finalize();
}
