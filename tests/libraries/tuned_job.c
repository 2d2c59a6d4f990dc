/* A job to tune, whose sites differ in their sizes, their scales and the rank with the large terms.
 * Its argument seeds its numbers. */
#include <math.h>
#include <mpi.h>
#include <stdlib.h>

/* One that the library's default adds early, and another of its algorithms late. */
#ifdef OPEN_MPI
enum { LARGE_RANK = 1 };
#else
enum { LARGE_RANK = 2 };
#endif

static int rank, size;

static void draw(double *terms, int count, int large_rank, double scale) {
    for (int i = 0; i < count; i++)
        terms[i] = scale * (rank == large_rank ? 1000 : 1) * sin((double)random());
}

/* Few calls, and they hold most of the error at their size. */
static void weighty(void) {
    double terms[8];
    double sums[8];
    for (int call = 0; call < 100; call++) {
        draw(terms, 8, LARGE_RANK, 1);
        MPI_Reduce(terms, sums, 8, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
    }
}

/* It loses more digits, and would want another tree. */
static void slight(void) {
    double terms[8];
    double sums[8];
    for (int call = 0; call < 400; call++) {
        draw(terms, 8, size - 1, 1e-6);
        terms[call % 8] += rank == 0 ? 1e-2 : rank == 1 ? -1e-2 : 0;
        MPI_Reduce(terms, sums, 8, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
    }
}

static void several_counts(void) {
    double terms[20];
    double sums[20];
    for (int call = 0; call < 200; call++) {
        draw(terms, 20, LARGE_RANK, 1);
        MPI_Reduce(terms, sums, call % 2 ? 12 : 20, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
    }
}

/* Six sums that cancel, the same in every call. */
static void cancelling(void) {
    double terms[6];
    double sums[6];
    for (int i = 0; i < 6; i++)
        terms[i] = rank == 0 ? 0x1p53 : rank == size - 1 ? -0x1p53 : 1 + 2 * i + rank % 2;
    for (int call = 0; call < 20; call++)
        MPI_Reduce(terms, sums, 6, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    srandom((unsigned)(1000 * strtol(argv[1], NULL, 10) + rank));
    weighty();
    slight();
    several_counts();
    cancelling();
    return MPI_Finalize();
}
