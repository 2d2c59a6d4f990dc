/* Under mpirun: tracing and our allreduces, against the library's. */
#include "race.h"

#include "model/trials.h"
#include "mpi/library.h"
#include "recover/extract.h"
#include "recover/runner.h"

enum { LONGEST = 1 << 20, TURNS = 101 };

static double *input, *output;
static int rank;

typedef struct pairing {
    rt_schedule *ours;
    MPI_Comm comm;
    int count, iterations;
} pairing;

static void run_ours(void *context) {
    const pairing *p = context;
    for (int i = 0; i < p->iterations; i++)
        rt_exchange_run(input, output, p->count, MPI_DOUBLE, MPI_SUM, p->comm, p->ours, NULL);
}

static void run_library(void *context) {
    const pairing *p = context;
    for (int i = 0; i < p->iterations; i++)
        MPI_Allreduce(input, output, p->count, MPI_DOUBLE, MPI_SUM, p->comm);
}

/* Against the library's algorithm of this name; its default if that is NULL. */
static void compare(const char *ours, const char *theirs) {
    static const int counts[] = {1, 128, 8192, 131072};
    rt_library_algorithms offered;
    int value = RT_NOT_FORCED;
    for (size_t i = 0;
         theirs && rt_library_list(RT_ALLREDUCE, &offered) == RT_OK && i < offered.count; i++)
        value = strcmp(offered.items[i].name, theirs) == 0 ? offered.items[i].value : value;
    if ((theirs && value == RT_NOT_FORCED) || rt_library_force(RT_ALLREDUCE, value) != RT_OK)
        MPI_Abort(MPI_COMM_WORLD, RT_FAILURE);
    pairing p = {.ours = rt_own_algorithms[rt_find_own_algorithm(ours)].schedule};
    MPI_Comm_dup(MPI_COMM_WORLD, &p.comm);
    for (size_t i = 0; i < RT_LENGTH(counts); i++) {
        /* Below one element for each rank, the library's ring and Rabenseifner hand over to others.
         */
        bool splits = strcmp(ours, "ring") == 0 || strcmp(ours, "rabenseifner") == 0;
        p.count = splits ? RT_MAX(counts[i], 2) : counts[i];
        p.iterations = 4 + 100000 / (p.count + 100);
        race(rt_phrase_of("%s %d", ours, 8 * counts[i]).text, run_ours, run_library, &p, TURNS,
             rank == 0);
    }
    MPI_Comm_free(&p.comm);
}

static rt_call long_call(const rt_runner *runner) {
    return (rt_call){.ranks = rt_runner_rank_count(runner), .count = LONGEST};
}

static void trace(void *runner) {
    RT_OWNED_BY(rt_forest) *forest = NULL;
    rt_call call = long_call(runner);
    if (rt_extract_by_trace(runner, &call, 64, 0, NULL, &forest) != RT_OK)
        MPI_Abort(MPI_COMM_WORLD, RT_FAILURE);
}

/* The bare allreduce is timed by the ranks themselves, so that it bears none of the runner's cost.
 */
static rt_status race_tracing(rt_runner *runner) {
    rt_call call = long_call(runner);
    rt_experiment inputs = rt_standard_experiment(RT_F64);
    double ratios[TURNS];
    double interval[2];
    RT_TRY(rt_runner_select(runner, RT_ALLREDUCE, &RT_LIBRARY_AS_CONFIGURED));
    RT_TRY(rt_runner_share_inputs(runner, &inputs));
    for (size_t turn = 0; turn < TURNS; turn++) {
        RT_TRY(rt_runner_time(runner, &call, 3));
        double bare = rt_runner_replies(runner)[0].seconds;
        double start = rt_wall_seconds();
        trace(runner);
        ratios[turn] = (rt_wall_seconds() - start) / bare;
    }
    printf("{\"name\": \"tracing\", \"ratio\": %g}\n", rt_median(ratios, TURNS, interval));
    return RT_OK;
}

static int lead(rt_runner *runner, void *unused) {
    (void)unused;
    return (int)race_tracing(runner);
}

int main(int argc, char **argv) {
    rt_library_allow_forcing();
    MPI_Init(&argc, &argv);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    if (RT_NEW_ALIGNED(input, LONGEST) != RT_OK || RT_NEW_ALIGNED(output, LONGEST) != RT_OK)
        MPI_Abort(MPI_COMM_WORLD, RT_FAILURE);
    rt_active_simd()->normal(
        &(rt_draw_job){.seed = (uint64_t)rank, .leaves = LONGEST / RT_LANES, .scale = 1}, input);
    int status = rt_runner_work(MPI_COMM_WORLD, lead, NULL);
    compare("exact", NULL);
    compare("ring", "ring");
    compare("binomial", "nonoverlapping"); /* Open MPI's name for a reduce and a broadcast */
    compare("recursive-doubling", "recursive_doubling");
    compare("rabenseifner", "rabenseifner");
    rt_library_finish();
    MPI_Finalize();
    return status;
}
