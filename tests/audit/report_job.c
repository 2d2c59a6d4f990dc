/* Sums that a report could get wrong. The first argument names them. */
#include <mpi.h>

#include <dlfcn.h>
#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <ucontext.h>
#include <unistd.h>

static int rank, size;
static long argument;

static double global_sum(double term) {
    double sum;
    MPI_Allreduce(&term, &sum, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    return sum;
}

static void count_cells(void) {
    global_sum(100);
}

/* On 3 ranks, the first two terms' sum loses 2^-30, and the third takes away all but about 1. */
static void net_flux(int step) {
    const double terms[] = {0x1p30, 1 + step + 0x1p-30, -0x1p30};
    global_sum(terms[rank % 3]);
}

/* 0.1 + 0.2 - 0.3, which is 2^-55 in doubles. */
static void net_charge(void) {
    const double terms[] = {0.1, 0.2, -0.3};
    global_sum(terms[rank % 3]);
}

static void wrapped(void) {
    for (int step = 0; step < 5; step++) {
        count_cells();
        net_charge();
        if (!argument)
            net_flux(step);
    }
}

/* NOLINTNEXTLINE(misc-no-recursion): that is the point */
static void descend(int depth) {
    global_sum(depth);
    if (depth > 0)
        descend(depth - 1);
    if (depth > 0 && depth < 9)
        descend(depth - 1);
}

static void recursive(void) {
    descend(200);
}

/* Dot products of random vectors, of which a few cancel by chance. */
static void healthy(void) {
    for (long call = 0; call < argument; call++)
        global_sum(sin(1.3 * (double)(call * call) * (rank + 1) + rank));
}

static void wide(void) {
    long double term = rank == 0 ? ldexpl(1, LDBL_MANT_DIG) : rank == 1;
    MPI_Allreduce(MPI_IN_PLACE, &term, 1, MPI_LONG_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
}

/* On 2 ranks, the last call alone overflows, and only if there is an argument. */
static void integers(void) {
    for (int call = 1; call <= 20000; call++) {
        int term = argument && call == 20000 ? INT_MAX / 2 + 1 : call;
        MPI_Allreduce(MPI_IN_PLACE, &term, 1, MPI_INT, MPI_SUM, MPI_COMM_WORLD);
    }
}

static void add(void *in, void *inout, int *count, MPI_Datatype *type) {
    (void)type;
    for (int i = 0; i < *count; i++)
        ((double *)inout)[i] += ((double *)in)[i];
}

static void combine_norms(void *in, void *inout, int *count, MPI_Datatype *type) {
    (void)type;
    for (int i = 0; i < *count; i++)
        ((double *)inout)[i] = hypot(((double *)in)[i], ((double *)inout)[i]);
}

static void reduce_with(MPI_User_function *function, double term) {
    MPI_Op op;
    MPI_Op_create(function, 1, &op);
    MPI_Allreduce(MPI_IN_PLACE, &term, 1, MPI_DOUBLE, op, MPI_COMM_WORLD);
    MPI_Op_free(&op);
}

static void own_sum(void) {
    reduce_with(add, rank == 0 ? 0x1p53 : 3);
}

static void own_norm(void) {
    reduce_with(combine_norms, 3 + rank + (double)argument);
}

static void accumulate(void) {
    double *total;
    double term = 1;
    MPI_Win window;
    MPI_Win_allocate(sizeof *total, sizeof *total, MPI_INFO_NULL, MPI_COMM_WORLD, &total, &window);
    *total = 0;
    MPI_Win_fence(0, window);
    for (int i = 0; i < 7; i++)
        MPI_Accumulate(&term, 1, MPI_DOUBLE, 0, 0, 1, MPI_DOUBLE, MPI_SUM, window);
    MPI_Win_fence(0, window);
    MPI_Win_free(&window);
}

static void hidden(void) {
    double largest = rank;
    own_sum();
    own_norm();
    accumulate();
    MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    MPI_Allreduce(MPI_IN_PLACE, &largest, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_SELF);
}

/* The last rank's last number is bad in call 3000, and the job stops at once. */
static void spoil(double bad) {
    double *values = calloc((size_t)argument, sizeof *values);
    for (int call = 1; call <= 3000; call++) {
        values[argument - 1] = call == 3000 && rank == size - 1 ? bad : 1;
        MPI_Allreduce(MPI_IN_PLACE, values, (int)argument, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    }
    free(values);
    MPI_Abort(MPI_COMM_WORLD, 9);
}

static void nan_and_abort(void) {
    spoil(NAN);
}

static void infinity_and_abort(void) {
    spoil(INFINITY);
}

static void long_nan(void) {
    static double values[5000];
    for (int i = 0; i < 5000; i++)
        values[i] = NAN;
    MPI_Allreduce(MPI_IN_PLACE, values, 5000, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
}

/* The local sum is 1 + 2^-52 on 2 ranks, and 1 on one. */
static double total_mass(void) {
    const double masses[] = {1, 0, 0x1p-53, 0x1p-53};
    double own = 0;
    for (int i = 4 * rank / size; i < 4 * (rank + 1) / size; i++)
        own += masses[i];
    return global_sum(own);
}

static void amplify(double value) {
    global_sum(rank == 0 ? value : 0);
}

static void decomposed(void) {
    global_sum(4.0 / size);
    double mass = total_mass();
    for (int step = 0; step < 20; step++)
        amplify(mass *= mass);
}

static void read_timer(void) {
    global_sum(getpid());
}

static void residual(double term) {
    global_sum(term);
}

static void steps(void) {
    const char *timers = getenv("TIMED");
    for (long step = argument; step < 20; step++) {
        global_sum(1 / (double)(1 + step + rank));
        count_cells();
        for (long i = 0; timers && i < strtol(timers, NULL, 10); i++)
            read_timer();
    }
    residual(getenv("SPOILT") ? 2 : 1);
}

#define TEN(x) x x x x x x x x x x

static void many_losses(void) {
    TEN(TEN(net_flux(0);))
    TEN(accumulate();)
}

/* Each of a chain's additions rounds down by nearly half an ulp. */
static void piling(void) {
    global_sum(rank == 0 ? 1 : 0x1.fp-54);
}

static void vector(void) {
    double values[8];
    for (int i = 0; i < 8; i++)
        values[i] = 1 / (3.0 + rank + i);
    MPI_Allreduce(MPI_IN_PLACE, values, 8, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
}

static void infinite_then_huge(void) {
    for (int call = 1; call <= 5; call++)
        global_sum(call == 1 ? INFINITY : call == argument ? DBL_MAX : 1);
}

/* Rank 0 has two paths where the others have one. */
static void served(void) {
    for (int step = 1; step <= 3 && rank == 0; step++) {
        count_cells();
        residual(1);
    }
    for (int call = 1; call <= 6 && rank > 0; call++)
        global_sum(call == 4 ? INFINITY : 1);
}

/* NOLINTBEGIN(misc-no-recursion): a decorator's shape */
static void timed(void (*work)(void)) {
    work();
}

static void solve(void) {
    timed(count_cells);
}

static void summarize(void) {
    timed(count_cells);
}
/* NOLINTEND(misc-no-recursion) */

static void decorated(void) {
    for (int i = 0; i < 2; i++)
        timed(i ? solve : summarize);
}

/* With a page that faults below its small stack, and an error that waits for dlerror(). */
static void coroutine(void) {
    enum { GUARD = 1 << 16, STACK = 1 << 14 };
    static ucontext_t outside;
    static ucontext_t inside;
    char *stack =
        mmap(NULL, GUARD + STACK, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    mprotect(stack, GUARD, PROT_NONE);
    getcontext(&inside);
    inside.uc_stack = (stack_t){.ss_sp = stack + GUARD, .ss_size = STACK};
    inside.uc_link = &outside;
    makecontext(&inside, count_cells, 0);
    dlopen("libabsent.so", RTLD_NOW);
    swapcontext(&outside, &inside);
    const char *error = dlerror();
    if (!error || !strstr(error, "libabsent"))
        abort();
}

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        void (*run)(void);
    } jobs[] = {{"wrapped", wrapped},
                {"recursive", recursive},
                {"healthy", healthy},
                {"wide", wide},
                {"integers", integers},
                {"hidden", hidden},
                {"nan", nan_and_abort},
                {"infinity", infinity_and_abort},
                {"long-nan", long_nan},
                {"decomposed", decomposed},
                {"steps", steps},
                {"many", many_losses},
                {"piling", piling},
                {"vector", vector},
                {"huge", infinite_then_huge},
                {"served", served},
                {"decorated", decorated},
                {"coroutine", coroutine}};
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    argument = argc > 2 ? strtol(argv[2], NULL, 10) : 0;
    for (size_t i = 0; i < sizeof jobs / sizeof *jobs; i++)
        if (strcmp(argv[1], jobs[i].name) == 0)
            jobs[i].run();
    /* Lets a test see, or end, the job while its spools are whole. */
    const char *command = getenv("BEFORE_THE_END");
    MPI_Barrier(MPI_COMM_WORLD);
    if (command && rank == size - 1 && system(command) != 0) /* NOLINT(cert-env33-c) */
        MPI_Abort(MPI_COMM_WORLD, 8);
    MPI_Barrier(MPI_COMM_WORLD);
    MPI_Finalize();
    return 0;
}
