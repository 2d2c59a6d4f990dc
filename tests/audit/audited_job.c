/* An ordinary MPI program for the audit to watch. Its first argument names what it does. */
#include <mpi.h>
#ifdef OPEN_MPI
#include <mpi-ext.h>
#endif

#include <complex.h>
#include <fenv.h>
#include <math.h>
#include <pthread.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#if defined(OMPI_HAVE_MPI_EXT_PCOLLREQ) && !defined(RT_HAVE_MPI_ALLREDUCE_INIT)
#define MPI_Allreduce_init MPIX_Allreduce_init
#endif

static int rank, size;
static long argument;

/* 2^53 + 1 rounds to even in any order of additions, so every such sum errs by exactly 1. */
static double tie_input(void) {
    return rank == 0 ? 0x1p53 : rank == 1 ? 1 : 0;
}

static double sum_of(double x, MPI_Comm comm) {
    double sum;
    MPI_Allreduce(&x, &sum, 1, MPI_DOUBLE, MPI_SUM, comm);
    return sum;
}

/* For 4 ranks. Both pairs round to even first, so the sum is 0 or 1 in place of 2. */
static void cancelling(void) {
    const double inputs[] = {0x1p53, 1, 1, -0x1p53};
    double sum;
    MPI_Allreduce(&inputs[rank % 4], &sum, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD); /* planted */
    if (rank == 0)
        printf("%a\n", sum);
}

static void planted(void) {
    for (int step = 0; step < 20; step++)
        sum_of(rank + step, MPI_COMM_WORLD);
    cancelling();
}

static void poisoned(void) {
    for (long call = 1; call <= 3000; call++)
        sum_of(call >= 2500 && rank == size - 1 ? NAN : 1, MPI_COMM_WORLD);
}

static void blocking_forms(void) {
    enum { N = 40 };
    double in[N * 8];
    double out[N * 8];
    int shares[8];
    for (int i = 0; i < N * 8; i++)
        in[i] = out[i] = ldexp(tie_input(), -i);
    for (int i = 0; i < size; i++)
        shares[i] = 7 + 30 * i;
    MPI_Reduce(rank == 1 ? MPI_IN_PLACE : in, rank == 1 ? out : NULL, N, MPI_DOUBLE, MPI_SUM, 1,
               MPI_COMM_WORLD);
    MPI_Reduce_scatter(in, out, shares, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    memcpy(out, in, sizeof out);
    MPI_Reduce_scatter_block(MPI_IN_PLACE, out, N, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    MPI_Scan(in, out, N, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    MPI_Exscan(in, out, N, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    float complex z = (rank == 0 ? 0x1p24F : rank == 1 ? 1.0F : 0.0F) * I;
    MPI_Allreduce(MPI_IN_PLACE, &z, 1, MPI_C_FLOAT_COMPLEX, MPI_SUM, MPI_COMM_WORLD);
}

static void complete(int how, MPI_Request *requests) {
    int flag = 0;
    int index;
    int indices[2];
    MPI_Status statuses[2];
    while (requests[1] != MPI_REQUEST_NULL)
        switch (how) {
        case 0: MPI_Wait(&requests[1], statuses); break;
        case 1: MPI_Waitall(2, requests, statuses); break;
        case 2: MPI_Waitany(2, requests, &index, statuses); break;
        case 3: MPI_Waitsome(2, requests, &index, indices, statuses); break;
        case 4: MPI_Test(&requests[1], &flag, statuses); break;
        case 5: MPI_Testall(2, requests, &flag, statuses); break;
        case 6: MPI_Testany(2, requests, &index, &flag, statuses); break;
        default: MPI_Testsome(2, requests, &index, indices, statuses);
        }
}

static void later_forms(void) {
    double in = tie_input();
    double out;
    MPI_Request requests[2] = {MPI_REQUEST_NULL};
    for (int how = 0; how < 8; how++) {
        out = -1;
        MPI_Ireduce(&in, &out, 1, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_WORLD, &requests[1]);
        complete(how, requests);
    }
    MPI_Allreduce_init(&in, &out, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD, MPI_INFO_NULL, requests);
    for (int start = 0; start < 5; start++) {
        in = ldexp(tie_input(), -start);
        MPI_Start(requests);
        MPI_Wait(requests, MPI_STATUS_IGNORE);
    }
    MPI_Request_free(requests);
#ifdef RT_HAVE_MPI_ALLREDUCE_C
    MPI_Scan_c(&in, &out, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
#endif
}

/* Two communicators of the same ranks, first used in opposite orders, and then freed. */
static void communicators(void) {
    MPI_Comm comms[2];
    MPI_Request requests[2];
    MPI_Status statuses[2];
    double values[] = {tie_input(), 1000 * rank};
    for (int i = 0; i < 2; i++)
        MPI_Comm_split(MPI_COMM_WORLD, 0, -rank, &comms[i]);
    for (int i = rank % 2, started = 0; started < 2; i = !i, started++)
        MPI_Iallreduce(MPI_IN_PLACE, &values[i], 1, MPI_DOUBLE, MPI_SUM, comms[i], &requests[i]);
    MPI_Waitall(2, requests, statuses);
    for (int i = 0; i < 2; i++)
        MPI_Comm_free(&comms[i]);
    for (int round = 0; round < 3; round++) {
        MPI_Comm_split(MPI_COMM_WORLD, rank > 0 ? 0 : MPI_UNDEFINED, rank, comms);
        if (rank == 0)
            continue;
        sum_of(rank == 1 ? 0x1p54 : rank == 2 ? 2 : 0, comms[0]);
        MPI_Comm_free(comms);
    }
}

static void *sum_in_a_thread(void *comm) {
    for (int i = 0; i < 100; i++)
        sum_of(ldexp(tie_input(), -i), *(MPI_Comm *)comm);
    return NULL;
}

static void threads(void) {
    MPI_Comm comms[3];
    pthread_t workers[3];
    for (int i = 0; i < 3; i++)
        MPI_Comm_dup(MPI_COMM_WORLD, &comms[i]);
    for (int i = 0; i < 3; i++)
        pthread_create(&workers[i], NULL, sum_in_a_thread, &comms[(i + rank) % 3]);
    for (int i = 0; i < 3; i++)
        pthread_join(workers[i], NULL);
}

static void keep_left(void *in, void *inout, int *count, MPI_Datatype *type) {
    (void)type;
    memcpy(inout, in, (size_t)*count * sizeof(double));
}

static void unaudited(void) {
    double in[2] = {1, 2};
    double out[2];
    int integer = 1;
    MPI_Op op;
    MPI_Datatype pair;
    MPI_Comm half;
    MPI_Comm inter;
    MPI_Op_create(keep_left, 0, &op);
    MPI_Allreduce(in, out, 1, MPI_DOUBLE, op, MPI_COMM_WORLD);
    MPI_Allreduce(in, out, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    MPI_Allreduce(MPI_IN_PLACE, &integer, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    MPI_Type_contiguous(2, MPI_DOUBLE, &pair);
    MPI_Type_commit(&pair);
    MPI_Op_create(keep_left, 1, &op);
    MPI_Allreduce(in, out, 1, pair, op, MPI_COMM_WORLD);
    MPI_Comm_split(MPI_COMM_WORLD, rank % 2, 0, &half);
    MPI_Comm_set_errhandler(half, MPI_ERRORS_RETURN); /* MPI_SUM is not defined on a derived type */
    MPI_Allreduce(in, out, 1, pair, MPI_SUM, half);
    MPI_Intercomm_create(half, 0, MPI_COMM_WORLD, !(rank % 2), 0, &inter);
    sum_of(1, inter);
    for (int level = 0; level < 2; level++) {
        MPI_Pcontrol(level);
        sum_of(1, MPI_COMM_WORLD);
    }
}

/* unusual_library.c plays the library that can read this. */
static void device(void) {
    double *buffer = mmap(NULL, 4096, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    for (int i = 0; i < 3; i++)
        MPI_Allreduce(MPI_IN_PLACE, buffer, 4, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
}

static void branches(void) {
    double value = getenv("POISON") && rank == 1 ? NAN : tie_input();
    int root = getenv("LAST_IS_ROOT") ? size - 1 : 0;
    if (rank == root)
        MPI_Reduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, root, MPI_COMM_WORLD);
    else
        MPI_Reduce(&value, NULL, 1, MPI_DOUBLE, MPI_SUM, root, MPI_COMM_WORLD);
}

static void long_run(void) {
    for (long call = 0; call < argument; call++) {
        sum_of(call > argument / 10 * 9 ? tie_input() : 1, MPI_COMM_WORLD);
        if (call == argument / 2)
            branches();
    }
}

/* Enough different sites and samples to fill the spool many times over. */
static void crowded(void) {
    static double values[8192];
    for (int round = 0; round < 40; round++) {
        MPI_Comm comm;
        MPI_Comm_dup(MPI_COMM_WORLD, &comm);
        for (int call = 0; call < 200; call++) {
            MPI_Allreduce(MPI_IN_PLACE, values, 8192 - call, MPI_DOUBLE, MPI_SUM, comm);
            MPI_Allreduce(MPI_IN_PLACE, values, 8192 - call, MPI_FLOAT, MPI_SUM, comm);
            MPI_Scan(MPI_IN_PLACE, values, 8192 - call, MPI_DOUBLE, MPI_SUM, comm);
            MPI_Scan(MPI_IN_PLACE, values, 8192 - call, MPI_FLOAT, MPI_SUM, comm);
        }
        MPI_Comm_free(&comm);
    }
    branches();
}

/* Positive terms with full significands. From call `argument` on, rank 1's differ. */
static void vectors(void) {
    enum { N = 3000 };
    static double in[N];
    static double out[N];
    double check = 0;
    for (long call = 1; call <= 10; call++) {
        for (int i = 0; i < N; i++)
            in[i] = 1 + sin((double)call + i * 1.7 + rank * 0.9) / 4 +
                    (rank == 1 && argument && call >= argument);
        MPI_Allreduce(in, out, N, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
        for (int i = 0; i < N; i++)
            check += ldexp(out[i], 40) - floor(ldexp(out[i], 40));
    }
    if (rank == 0)
        printf("%a\n", check);
}

/* Rank 1 completes its part of a reduce before rank 0 begins. Libraries send so little eagerly. */
static void eager(void) {
    MPI_Comm comm;
    MPI_Request request;
    double in = tie_input();
    double out;
    int done;
    MPI_Comm_dup(MPI_COMM_WORLD, &comm);
    if (rank == 0)
        MPI_Recv(NULL, 0, MPI_INT, 1, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Ireduce(&in, &out, 1, MPI_DOUBLE, MPI_SUM, 0, comm, &request);
    for (int i = 0; i < 100; i++)
        MPI_Test(&request, &done, MPI_STATUS_IGNORE);
    if (rank == 1)
        MPI_Send(NULL, 0, MPI_INT, 0, 0, MPI_COMM_WORLD);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
}

/* A communicator for each call. Only the later calls round, and the very last overflows. */
static void fleeting(void) {
    for (int call = 1; call <= 1000; call++) {
        MPI_Comm comm;
        MPI_Request request;
        double value = call == 1000 ? 1e308 : call > 300 ? tie_input() : 1;
        MPI_Comm_dup(MPI_COMM_WORLD, &comm);
        if (argument) {
            MPI_Iallreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, comm, &request);
            MPI_Wait(&request, MPI_STATUS_IGNORE);
        } else {
            sum_of(value, comm);
        }
        MPI_Comm_free(&comm);
    }
}

#define TEN(x) x x x x x x x x x x

/* More first calls with a new count than a spool has room for. */
static void varied(void) {
    static double values[64];
    for (int count = 1; count <= 64; count++) {
        TEN(TEN(MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
                MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_FLOAT, MPI_SUM, MPI_COMM_WORLD);))
    }
    branches();
}

/* What a replacement must survive: an empty vector, and huge terms under traps. */
static void awkward(void) {
    double unused[2];
    MPI_Allreduce(rank ? NULL : unused, rank ? NULL : unused + 1, 0, MPI_DOUBLE, MPI_SUM,
                  MPI_COMM_WORLD);
    feenableexcept(FE_INVALID | FE_OVERFLOW);
    double sum = sum_of(rank == 0 ? 1e308 : rank == 1 ? -1e308 : 1, MPI_COMM_WORLD);
    if (rank == 0)
        printf("%g\n", sum);
}

/* unusual_library.c plays the library that flushes this to zero. */
static void flushed(void) {
    float value = rank == 0 ? 2e-38F : -1.5e-38F;
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_FLOAT, MPI_SUM, MPI_COMM_WORLD);
}

/* Requests that are complete at once can share a handle. The first's buffer is gone by the second
 * wait. */
static void shared_handles(void) {
    double *first = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    double second = 2;
    MPI_Request requests[2];
    MPI_Iallreduce(MPI_IN_PLACE, first, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_SELF, &requests[0]);
    MPI_Iallreduce(MPI_IN_PLACE, &second, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_SELF, &requests[1]);
    MPI_Wait(&requests[0], MPI_STATUS_IGNORE);
    munmap(first, 4096);
    MPI_Wait(&requests[1], MPI_STATUS_IGNORE);
}

static void killed(void) {
    planted();
    MPI_Barrier(MPI_COMM_WORLD);
    if (argument)
        MPI_Abort(MPI_COMM_WORLD, (int)argument);
    raise(SIGKILL);
}

static void fussy(void) {
    feenableexcept(FE_INVALID | FE_DIVBYZERO | FE_OVERFLOW);
    fesetround(FE_UPWARD);
    planted();
    if (chdir("/") != 0 || (argument && setrlimit(RLIMIT_FSIZE, &(struct rlimit){100, 100}) != 0))
        abort();
}

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        void (*run)(void);
    } jobs[] = {
        {"planted", planted},
        {"poisoned", poisoned},
        {"blocking", blocking_forms},
        {"later", later_forms},
        {"threads", threads},
        {"unaudited", unaudited},
        {"device", device},
        {"branches", branches},
        {"long", long_run},
        {"crowded", crowded},
        {"vectors", vectors},
        {"killed", killed},
        {"fussy", fussy},
        {"eager", eager},
        {"fleeting", fleeting},
        {"varied", varied},
        {"awkward", awkward},
        {"flushed", flushed},
        {"shared-handles", shared_handles},
        {"communicators", communicators},
    };
    int provided;
    MPI_Init_thread(&argc, &argv,
                    strcmp(argv[1], "threads") == 0 ? MPI_THREAD_MULTIPLE : MPI_THREAD_SINGLE,
                    &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    argument = argc > 2 ? strtol(argv[2], NULL, 10) : 0;
    for (size_t i = 0; i < sizeof jobs / sizeof *jobs; i++)
        if (strcmp(argv[1], jobs[i].name) == 0)
            jobs[i].run();
    MPI_Finalize();
    struct rusage usage;
    if (rank == 0 && getenv("PRINT_MEMORY") && getrusage(RUSAGE_SELF, &usage) == 0)
        printf("%ld\n", usage.ru_maxrss);
    fflush(stdout);
    return strcmp(argv[1], "planted") == 0 ? (int)argument : 0;
}
