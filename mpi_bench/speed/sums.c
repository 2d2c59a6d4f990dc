/* Under mpirun: exact sums against plain loops. Its argument is the released libroundtree. */
#include "race.h"

#include <roundtree/exact.h>
#include <roundtree/mpi.h>

#include "arith/simd.h"

#include <dlfcn.h>

enum { LONGEST = 1000000, SHARE = 100000, TURNS = 101 };

static _Alignas(64) double x[LONGEST], y[SHARE];
static volatile double sink;
static double (*released_sum)(rt_format, const double *, size_t);

/* Each repeat takes other numbers, or the CPU would learn the branches. They stay in the L2 cache.
 */
#define REPEATED(name, sum_of_values)                                                              \
    static void name(void *length) {                                                               \
        size_t count = *(size_t *)length;                                                          \
        for (size_t first = 0; first < SHARE; first += count) {                                    \
            const double *values = x + first;                                                      \
            sink = (sum_of_values);                                                                \
        }                                                                                          \
    }

static __attribute__((noinline)) double loop_sum(const double *values, size_t count) {
    double sum = 0;
    for (size_t i = 0; i < count; i++)
        sum += values[i];
    return sum;
}

REPEATED(exact, rt_exact_sum(RT_F64, values, count))
REPEATED(released, released_sum(RT_F64, values, count))
REPEATED(plain, loop_sum(values, count))

/* With `other`, the dot product. */
static void exact_global(void *other) {
    double sum;
    other ? rt_global_dot(x, other, SHARE, &sum, MPI_COMM_WORLD)
          : rt_global_sum(x, SHARE, &sum, MPI_COMM_WORLD);
}

static void plain_global(void *other) {
    double sum = other ? 0 : loop_sum(x, SHARE);
    for (size_t i = 0; other && i < SHARE; i++)
        sum += x[i] * y[i];
    MPI_Allreduce(MPI_IN_PLACE, &sum, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
}

/* Over 0 decades, they are normal. */
static void draw(double *values, size_t count, uint64_t seed, double decades) {
    rt_draw_job job = {.seed = seed, .leaves = count / RT_LANES, .scale = 1};
    (decades == 0 ? rt_active_simd()->normal : rt_active_simd()->uniform)(&job, values);
    for (size_t i = 0; decades > 0 && i < count; i++)
        values[i] = (rt_bits(values[i]) & 4 ? -1 : 1) * pow(10, decades * (values[i] - 0.5));
}

static void race_one_rank(void) {
    race("short", exact, released, &(size_t){10}, TURNS, true);
    static const int spans[] = {0, 40, 600};
    for (size_t i = 0; i < RT_LENGTH(spans); i++) {
        draw(x, LONGEST, 0, spans[i]);
        for (size_t count = 10; count <= LONGEST; count *= count < 1000 ? 10 : 1000)
            race(rt_phrase_of("%zu over %d", count, spans[i]).text, exact, plain, &count, TURNS,
                 true);
    }
}

int main(int argc, char **argv) {
    int rank;
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    void *library = argc == 2 ? dlopen(argv[1], RTLD_NOW | RTLD_LOCAL) : NULL;
    if (!library)
        return MPI_Abort(MPI_COMM_WORLD, RT_BAD_INPUT);
    *(void **)&released_sum = dlsym(library, "rt_exact_sum");
    draw(x, LONGEST, (uint64_t)rank, 0);
    draw(y, SHARE, (uint64_t)rank + 1000, 0);
    race("global sum", exact_global, plain_global, NULL, TURNS, rank == 0);
    race("global dot", exact_global, plain_global, y, TURNS, rank == 0);
    if (rank == 0)
        race_one_rank();
    return MPI_Finalize();
}
