/* Under `roundtree audit`. With no argument it races MPI_Allreduce, which is audited, against
 * the library's own function. With "CALLS SITES" it makes so many calls from so many sites. */
#include "race.h"

#include <mpi.h>

#include <dlfcn.h>
#include <glob.h>
#include <stdlib.h>
#include <sys/resource.h>
#include <sys/stat.h>

enum { LONGEST = 1 << 19, TURNS = 1001 };

static double input[LONGEST], output[LONGEST];
static int count, iterations;
static MPI_Op op = MPI_SUM;

static __typeof__(PMPI_Allreduce) *librarys_allreduce;

/* The audit has the PMPI name too. */
static void find_librarys_allreduce(void) {
    Dl_info library;
    if (!dladdr(dlsym(RTLD_DEFAULT, "PMPI_Get_version"), &library))
        abort();
    *(void **)&librarys_allreduce = dlsym(dlopen(library.dli_fname, RTLD_LAZY), "PMPI_Allreduce");
}

static void audited(void *unused) {
    (void)unused;
    for (int i = 0; i < iterations; i++)
        MPI_Allreduce(input, output, count, MPI_DOUBLE, op, MPI_COMM_WORLD);
}

static void bare(void *unused) {
    (void)unused;
    for (int i = 0; i < iterations; i++)
        librarys_allreduce(input, output, count, MPI_DOUBLE, op, MPI_COMM_WORLD);
}

#define TEN(x) x x x x x x x x x x
#define SITE MPI_Allreduce(input, output, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);

static void from_100_sites(void) {
    TEN(TEN(SITE))
}

/* NOLINTNEXTLINE(readability-function-size): its size is the point */
static void from_1000_sites(void) {
    TEN(TEN(TEN(SITE)))
}

static void make_calls(long calls, long sites) {
    count = iterations = 1;
    for (long made = 0; made < calls; made += sites)
        if (sites == 1)
            audited(NULL);
        else
            (sites == 100 ? from_100_sites : from_1000_sites)();
}

/* On disk, of the files that match; `files` gets their number. */
static long bytes_of(const char *pattern, size_t *files) {
    glob_t found = {0};
    long bytes = 0;
    struct stat status;
    glob(pattern, 0, NULL, &found);
    for (*files = 0; *files < found.gl_pathc; ++*files)
        bytes += stat(found.gl_pathv[*files], &status) == 0 ? 512 * status.st_blocks : 0;
    globfree(&found);
    return bytes;
}

static void race_each_count(const char *label, MPI_Op raced, int rank) {
    static const int counts[] = {1, 8192, 131072, LONGEST};
    op = raced;
    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++) {
        char name[32];
        count = counts[i];
        iterations = 1 + 200000 / (count + 100);
        snprintf(name, sizeof name, "%s %d", label, 8 * count);
        race(name, audited, bare, NULL, TURNS, rank == 0);
    }
}

int main(int argc, char **argv) {
    int rank;
    MPI_Init(&argc, &argv);
    find_librarys_allreduce();
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    for (int i = 0; i < (argc > 2 ? 1 : LONGEST); i++)
        input[i] = 1.0 / (3 + i + rank);
    if (argc > 2) {
        make_calls(strtol(argv[1], NULL, 10), strtol(argv[2], NULL, 10));
    } else {
        race_each_count("audit", MPI_SUM, rank);
        race_each_count("maximum", MPI_MAX, rank);
    }
    size_t spools;
    MPI_Barrier(MPI_COMM_WORLD);
    long spool_bytes = bytes_of("roundtree.audit.spool/*", &spools);
    MPI_Finalize();
    if (rank == 0)
        printf(
            "{\"name\": \"files\", \"spools\": %zu, \"spool bytes\": %ld, \"audit bytes\": %ld}\n",
            spools, spool_bytes, bytes_of("roundtree.audit", &(size_t){0}));
    struct rusage usage;
    getrusage(RUSAGE_SELF, &usage);
    if (rank == 0)
        printf("{\"name\": \"peak bytes\", \"ours\": %ld}\n", 1024 * usage.ru_maxrss);
    return 0;
}
