/* A job to tune, whose sites differ in their sizes, their scales and the rank with the large terms.
 * Its argument seeds its numbers. With a second one, it only makes sums for changing roots. */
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

/* Its first call has nearly all of its absolute error, and would want another tree. */
static void shrinking(void) {
    double terms[8];
    double sums[8];
    for (int call = 0; call < 100; call++) {
        draw(terms, 8, call == 0 ? size - 1 : LARGE_RANK, pow(0.1, call));
        MPI_Reduce(terms, sums, 8, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
    }
}

/* Sums that are zero by symmetry, and so have no correct digit. */
static void symmetric(void) {
    double terms[8];
    double sums[8];
    for (int call = 0; call < 10; call++) {
        for (int i = 0; i < 8; i++)
            terms[i] = sin(1 + call * 8 + i + 2 * M_PI * rank / size);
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

/* Six sums, too far from the other sizes to share their rows. All its other elements are zero. */
static void rare(void) {
    double terms[200] = {0};
    double sums[200];
    draw(terms, 6, LARGE_RANK, 1);
    MPI_Reduce(terms, sums, 200, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD);
}

static void changing_roots(void) {
    double term;
    double sum;
    for (int call = 0; call < 1000; call++) {
        draw(&term, 1, LARGE_RANK, 1);
        MPI_Reduce(&term, &sum, 1, MPI_DOUBLE, MPI_SUM, call % size, MPI_COMM_WORLD);
    }
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    srandom((unsigned)(1000 * strtol(argv[1], NULL, 10) + rank));
    if (argc > 2) {
        changing_roots();
        return MPI_Finalize();
    }
    shrinking();
    symmetric();
    several_counts();
    rare();
    return MPI_Finalize();
}
