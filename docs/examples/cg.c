/* Conjugate gradients on a line of points, with exact dot products and with plain ones. The first
 * prints the same on any number of ranks.
 *
 *     mpicc cg.c $(pkg-config --cflags --libs roundtree-mpi) && mpirun -n 3 ./a.out
 */
#include <roundtree/mpi.h>

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { POINTS = 1000, ITERATIONS = 100 };

static int rank, ranks, first, count;

static double exact_dot(const double *x, const double *y) {
    double dot;
    rt_global_dot(x, y, (size_t)count, &dot, MPI_COMM_WORLD);
    return dot;
}

static double plain_dot(const double *x, const double *y) {
    double dot = 0;
    for (int i = 0; i < count; i++)
        dot += x[i] * y[i];
    MPI_Allreduce(MPI_IN_PLACE, &dot, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    return dot;
}

/* p[-1] and p[count] hold the neighbours' ends. */
static void multiply(double *p, double *product) {
    int left = rank > 0 ? rank - 1 : MPI_PROC_NULL;
    int right = rank + 1 < ranks ? rank + 1 : MPI_PROC_NULL;
    MPI_Sendrecv(p, 1, MPI_DOUBLE, left, 0, p + count, 1, MPI_DOUBLE, right, 0, MPI_COMM_WORLD,
                 MPI_STATUS_IGNORE);
    MPI_Sendrecv(p + count - 1, 1, MPI_DOUBLE, right, 0, p - 1, 1, MPI_DOUBLE, left, 0,
                 MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    for (int i = 0; i < count; i++)
        product[i] = (2.01 * p[i] - p[i - 1]) - p[i + 1];
}

static void solve(const char *name, double (*dot)(const double *, const double *)) {
    double x[POINTS] = {0};
    double r[POINTS] = {0};
    double q[POINTS] = {0};
    double padded[POINTS + 2] = {0};
    double *p = padded + 1;
    uint64_t digest = 0; /* of every bit of every iterate */
    for (int i = 0; i < count; i++)
        p[i] = r[i] = 1.0 / (first + i + 1);
    double residual = dot(r, r);
    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
        multiply(p, q);
        double step = residual / dot(p, q);
        for (int i = 0; i < count; i++) {
            uint64_t bits;
            x[i] += step * p[i];
            r[i] -= step * q[i];
            memcpy(&bits, &x[i], sizeof bits);
            digest ^= bits;
        }
        double before = residual;
        residual = dot(r, r);
        for (int i = 0; i < count; i++)
            p[i] = r[i] + residual / before * p[i];
    }
    MPI_Allreduce(MPI_IN_PLACE, &digest, 1, MPI_UINT64_T, MPI_BXOR, MPI_COMM_WORLD);
    if (rank == 0)
        printf("%s: squared residual %.16E, iterates %016" PRIX64 "\n", name, residual, digest);
}

int main(int argc, char **argv) {
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &ranks);
    first = POINTS * rank / ranks;
    count = POINTS * (rank + 1) / ranks - first;
    solve("exact", exact_dot);
    solve("plain", plain_dot);
    return MPI_Finalize();
}
