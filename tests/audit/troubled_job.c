/* Healthy MPI programs in which the audit could get into trouble. The first argument names one. */
#include <mpi.h>
#ifdef OPEN_MPI
#include <mpi-ext.h>
#endif

#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

static int rank;
static int argument; /* the second one */

static void start(void) {
    int provided;
    MPI_Init_thread(NULL, NULL, MPI_THREAD_SERIALIZED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
}

static double count_ranks(MPI_Comm comm) {
    double ranks = 1;
    MPI_Allreduce(MPI_IN_PLACE, &ranks, 1, MPI_DOUBLE, MPI_SUM, comm);
    return ranks;
}

static void finish_after_a_sum(MPI_Comm comm) {
    double ranks = count_ranks(comm);
    MPI_Finalize();
    printf("finished with %g\n", ranks);
}

static void plain(void) {
    start();
    finish_after_a_sum(MPI_COMM_WORLD);
}

static void *scan_and_finish(void *unused) {
    double value = 1;
    double sum;
    MPI_Request request;
    MPI_Scan(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    MPI_Iallreduce(&value, &sum, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD, &request);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    finish_after_a_sum(MPI_COMM_WORLD);
    return unused;
}

static void small_stack(void) {
    pthread_t thread;
    pthread_attr_t attributes;
    start();
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, 64 << 10);
    pthread_create(&thread, &attributes, scan_and_finish, NULL);
    pthread_join(thread, NULL);
}

static jmp_buf way_back;

/* NOLINTNEXTLINE(readability-non-const-parameter): MPI sets the handler's type */
static void jump_back(MPI_Comm *comm, int *code, ...) {
    (void)comm, (void)code;
    longjmp(way_back, 1);
}

static void make_a_refused_call(int which) {
    double value = 1;
    double sum;
    MPI_Comm comm = MPI_COMM_NULL;
    MPI_Group group;
    MPI_Request request;
    MPI_Comm_group(MPI_COMM_WORLD, &group);
    switch (which) {
    case 0: MPI_Allreduce(&value, &sum, 1, MPI_DOUBLE, MPI_BAND, MPI_COMM_WORLD); break;
    case 1: MPI_Ireduce(&value, &sum, 1, MPI_DOUBLE, MPI_SUM, 99, MPI_COMM_WORLD, &request); break;
    case 2: MPI_Comm_create_group(MPI_COMM_WORLD, group, -7, &comm); break;
    default: MPI_Comm_free(&comm); break;
    }
    abort();
}

/* Whatever the audit kept in the abandoned frames becomes a wild pointer. */
static void scribble_on_the_stack(void) {
    volatile char bytes[32 << 10];
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i] = 0x5a;
}

static void jumps(void) {
    MPI_Errhandler handler;
    start();
    MPI_Comm_create_errhandler(jump_back, &handler);
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, handler);
    MPI_Comm_set_errhandler(MPI_COMM_SELF, handler);
    for (volatile int which = 0; which < 4; which++) {
        if (setjmp(way_back) == 0)
            make_a_refused_call(which);
        scribble_on_the_stack();
        MPI_Comm copy;
        MPI_Comm_dup(MPI_COMM_WORLD, &copy);
        count_ranks(copy);
        MPI_Comm_free(&copy);
    }
    finish_after_a_sum(MPI_COMM_WORLD);
}

/* Prints the error class of each call that has one buffer for both input and results. */
static void one_buffer(void) {
    double x[4] = {1, 2, 3, 4};
    start();
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
    MPI_Comm_set_errhandler(MPI_COMM_SELF, MPI_ERRORS_RETURN);
    const int codes[] = {
        MPI_Allreduce(x, x, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD),
        MPI_Allreduce(x, x, 2, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD),
        MPI_Allreduce(x, MPI_IN_PLACE, 2, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD),
        MPI_Reduce(x, x, 1, MPI_DOUBLE, MPI_SUM, 0, MPI_COMM_SELF),
        MPI_Reduce_scatter_block(x, x, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD),
        MPI_Scan(x, x, 2, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD),
    };
    for (size_t i = 0; i < sizeof codes / sizeof *codes && rank == 0; i++) {
        int error_class;
        MPI_Error_class(codes[i], &error_class);
        printf("%d ", error_class);
    }
    MPI_Finalize();
}

/* Starts 48 sums of 1 MiB before it waits for any. Prints its peak memory in MiB. */
static void many_pending(void) {
    enum { CALLS = 48, COUNT = 1 << 17 };
    static double values[CALLS][COUNT];
    MPI_Request requests[CALLS];
    start();
    double ranks = count_ranks(MPI_COMM_WORLD);
    for (int call = 0; call < CALLS; call++) {
        for (int i = 0; i < COUNT; i++)
            values[call][i] = call + i;
        MPI_Iallreduce(MPI_IN_PLACE, values[call], COUNT, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD,
                       &requests[call]);
        if (rank == 1 && call == 0) /* so that the ranks reach the limit at different calls */
            MPI_Wait(&requests[0], MPI_STATUS_IGNORE);
    }
    for (int call = 0; call < CALLS; call++) {
        MPI_Wait(&requests[call], MPI_STATUS_IGNORE);
        for (int i = 0; i < COUNT; i++)
            if (values[call][i] != ranks * (call + i))
                abort();
    }
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    if (rank == 0)
        printf("%ld\n", usage.ru_maxrss >> 10);
    MPI_Finalize();
}

static void dying_rank(void) {
    start();
    double ranks = count_ranks(MPI_COMM_WORLD);
    MPI_Barrier(MPI_COMM_WORLD);
    if (rank == argument)
        raise(SIGKILL);
    sleep(1);
    MPI_Finalize();
    printf("finished with %g\n", ranks);
}

/* One rank has only 1 MiB of address space to spare when MPI ends. */
static void short_of_memory(void) {
    char pages[64] = "";
    start();
    double ranks = count_ranks(MPI_COMM_WORLD);
    FILE *sizes = fopen("/proc/self/statm", "r");
    if (!sizes || !fgets(pages, sizeof pages, sizes))
        abort();
    fclose(sizes);
    rlim_t bytes = strtoul(pages, NULL, 10) * (rlim_t)sysconf(_SC_PAGESIZE) + (1 << 20);
    if (rank == argument)
        setrlimit(RLIMIT_AS, &(struct rlimit){bytes, bytes});
    MPI_Finalize();
    printf("finished with %g\n", ranks);
}

#ifdef OMPI_HAVE_MPI_EXT_FTMPI
static void lost_rank(void) {
    MPI_Comm survivors;
    start();
    MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN);
    count_ranks(MPI_COMM_WORLD);
    MPI_Barrier(MPI_COMM_WORLD);
    if (rank == argument)
        raise(SIGKILL);
    MPI_Barrier(MPI_COMM_WORLD);
    MPIX_Comm_shrink(MPI_COMM_WORLD, &survivors);
    finish_after_a_sum(survivors);
}
#endif

int main(int argc, char **argv) {
    static const struct {
        const char *name;
        void (*run)(void);
    } jobs[] = {
        {"plain", plain},
        {"small-stack", small_stack},
        {"jumps", jumps},
        {"one-buffer", one_buffer},
        {"many-pending", many_pending},
        {"dying-rank", dying_rank},
        {"short-of-memory", short_of_memory},
#ifdef OMPI_HAVE_MPI_EXT_FTMPI
        {"lost-rank", lost_rank},
#endif
    };
    argument = argc > 2 ? (int)strtol(argv[2], NULL, 10) : 0;
    for (size_t i = 0; argc > 1 && i < sizeof jobs / sizeof *jobs; i++)
        if (strcmp(argv[1], jobs[i].name) == 0) {
            jobs[i].run();
            return 0;
        }
    return 1;
}
