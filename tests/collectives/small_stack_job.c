/* On 3 ranks, makes every kind of sum in a thread with a stack of 64 KiB, and prints how many were
 * wrong. The terms lie far apart and cancel, which takes each function down its deepest path. */
#include <roundtree/mpi.h>

#include <math.h>
#include <pthread.h>
#include <stdio.h>

enum { STACK_BYTES = 64 << 10, CALLERS_BYTES = 12 << 10, TRIPLES = 20000, COUNT = 3 * TRIPLES };

/* MPICH 4.0's own MPI_Iallreduce needs more than 128 KiB. */
#if defined(MPICH_NUMVERSION) && MPICH_NUMVERSION < 40200000
enum { IALLREDUCE_FITS = 0 };
#else
enum { IALLREDUCE_FITS = 1 };
#endif

static double terms[COUNT], ones[COUNT], results[COUNT];
static float terms_f32[COUNT], ones_f32[COUNT];
static int rank, size, wrong;

/* Any three neighbours from a multiple of 3 on add up to 1. */
static double term(int index, int largest_exponent) {
    double large = ldexp(1, index / 3 * 37 % largest_exponent);
    return (double[]){large, 1, -large}[index % 3];
}

static void make_global_sums(void) {
    double sums[2] = {0};
    float sums_f32[2] = {0};
    rt_global_sum(terms, COUNT, &sums[0], MPI_COMM_WORLD);
    rt_global_dot(terms, ones, COUNT, &sums[1], MPI_COMM_WORLD);
    rt_global_sum_f32(terms_f32, COUNT, &sums_f32[0], MPI_COMM_WORLD);
    rt_global_dot_f32(terms_f32, ones_f32, COUNT, &sums_f32[1], MPI_COMM_WORLD);
    for (int i = 0; i < 2; i++)
        wrong += sums[i] != TRIPLES * size || sums_f32[i] != sums[i];
}

static void make_described_sums(void) {
    for (size_t rows = 1; rows <= 2; rows++) {
        rt_terms described = {.axes = 2,
                              .shape = {rows, COUNT / rows},
                              .kept_axes = RT_AXIS(0),
                              .x = {.data = terms, .element = RT_DOUBLE},
                              .y = {.data = ones_f32, .element = RT_FLOAT}};
        rt_global_reduce(&described, RT_SUM, RT_F64, results, MPI_COMM_WORLD);
        wrong += results[0] * (double)rows != TRIPLES * size;
    }
}

static void make_nonblocking_sums(void) {
    static rt_accumulator sums[2];
    MPI_Request requests[2];
    rt_global_isum(terms, COUNT, &sums[0], MPI_COMM_WORLD, &requests[0]);
    rt_global_idot(terms, ones, COUNT, &sums[1], MPI_COMM_WORLD, &requests[1]);
    for (int i = 0; i < 2; i++) {
        MPI_Wait(&requests[i], MPI_STATUS_IGNORE);
        wrong += rt_accumulator_round(&sums[i], RT_F64) != TRIPLES * size;
    }
}

static void make_allreduces(void) {
    int (*const allreduces[])(const void *, void *, int, MPI_Datatype, MPI_Op, MPI_Comm) = {
        rt_allreduce_ring,         rt_allreduce_binomial,     rt_allreduce_recursive_doubling,
        rt_allreduce_rabenseifner, rt_allreduce_hierarchical, rt_allreduce_exact};
    for (size_t i = 0; i < sizeof allreduces / sizeof *allreduces; i++) {
        results[COUNT - 1] = 0;
        allreduces[i](ones, results, COUNT, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
        wrong += results[COUNT - 1] != size;
    }
    for (int i = 0; i < COUNT; i++)
        results[i] = i % 2 ? INFINITY : term(3 * i + rank, 1000);
    rt_allreduce_exact(MPI_IN_PLACE, results, COUNT, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    for (int i = 0; i < COUNT; i++)
        wrong += results[i] != (i % 2 ? INFINITY : 1);
}

static void *make_sums(void *unused) {
    volatile char callers_frames[CALLERS_BYTES]; /* A real thread has used some of its stack. */
    callers_frames[0] = 0;
    make_global_sums();
    make_described_sums();
    if (IALLREDUCE_FITS)
        make_nonblocking_sums();
    make_allreduces();
    wrong += callers_frames[0];
    return unused;
}

int main(int argc, char **argv) {
    MPI_Init_thread(&argc, &argv, MPI_THREAD_SERIALIZED, &(int){0});
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    for (int i = 0; i < COUNT; i++) {
        terms[i] = term(i, 1000);
        terms_f32[i] = (float)term(i, 120);
        ones[i] = ones_f32[i] = 1;
    }
    pthread_attr_t small;
    pthread_t thread;
    pthread_attr_init(&small);
    pthread_attr_setstacksize(&small, STACK_BYTES); /* It fails where the least stack is larger. */
    pthread_attr_setguardsize(&small, 1 << 20);     /* No frame can step over this guard. */
    if (pthread_create(&thread, &small, make_sums, NULL) != 0)
        return 1;
    pthread_join(thread, NULL);
    printf("%d wrong\n", wrong);
    return MPI_Finalize();
}
