/* `analyze` and `tune` on MPICH. */
#include "support/shell.h"

#include "document/result.h"

static void a_long_reduce_needs_probing(void **state) {
    const json_t *result =
        result_at(analyze(5, "--collective reduce --count 1000 --trials 1000"), 0);
    assert_text(result, "verdict", "verified");
    assert_text(result, "extraction", "probe");
    assert_text(
        result_at(analyze(5, "--collective reduce --count 1000 --trials 1000 --extract trace"), 0),
        "verdict", "unresolved");
}

/* MPICH switches above 2048 bytes. */
static void a_sweep_finds_the_switch(void **state) {
    const json_t *map = rt_get(
        result_at(analyze(5, "--collective reduce --sizes 2000:2100 --trials 1"), 0), "size_map");
    assert_string_equal(dump(rt_get(json_array_get(map, 0), "counts")), "[250,256]");
    assert_text(json_array_get(map, 1), "extraction", "probe");
}

static void every_algorithm_can_be_forced(void **state) {
    json_t *document =
        analyze(5, "--collective reduce --algorithm library:all --count 100 --trials 1");
    assert_string_equal(rt_first_newick(result_named(document, "library:binomial")),
                        "(((0,1),(2,3)),4);");
    assert_string_equal(rt_first_newick(result_named(document, "library:reduce_scatter_gather")),
                        "(((0,1),2),(3,4));");
    document = analyze(
        5, "--collective reduce --algorithm library:reduce_scatter_gather --count 1 --trials 1");
    assert_text(result_at(document, 0), "fell_back_to", "binomial");
    RT_EACH (result,
             rt_get(analyze(3, "--algorithm library:all,ring,rabenseifner --trials 1"), "results"))
        assert_text(result, "verdict", "verified");
    run_refused("all, sched_auto, sched_smp, sched_binomial, sched_reduce_scatter_gather, "
                "tsp_tree, tsp_ring",
                "$MPIRUN -n 1 roundtree-mpi analyze --collective ireduce --algorithm library:x");
}

static void cliques_look_like_hosts(void **state) {
    json_t *document = run_json(0, "MPIR_CVAR_NUM_CLIQUES=2 $MPIRUN -n 4 roundtree-mpi analyze "
                                   "--algorithm hierarchical --trials 1");
    assert_number(rt_get(document, "environment"), "hosts", 2);
    assert_string_equal(rt_first_newick(result_at(document, 0)), "((0,2),(1,3));");
    assert_number(result_at(document, 0), "share_host", 0.5);
}

static void what_would_abort_is_left_out_or_refused(void **state) {
    json_t *document =
        analyze(3, "--collective ireduce_scatter --algorithm library:all --count 4 --trials 1");
    assert_contains(dump(rt_get(document, "notes")), "library:sched_auto was left out");
    assert_contains(dump(rt_get(document, "notes")), "library:sched_noncommutative was left out");
    run_refused("share equally", "$MPIRUN -n 2 roundtree-mpi analyze --collective reduce_scatter "
                                 "--algorithm library:noncommutative --count 3");
    document = run_json(
        0,
        "MPIR_CVAR_DEVICE_COLLECTIVES=none MPIR_CVAR_REDUCE_SCATTER_INTRA_ALGORITHM=noncommutative "
        "$MPIRUN -n 2 roundtree-mpi analyze --collective reduce_scatter --count 4 --trials 1");
    assert_true(json_is_true(rt_get(result_at(document, 0), "forced_ran")));
}

#define IN_PLACE "-n 2 roundtree-mpi analyze --collective reduce --root 1 --in-place --trials 1 "

static void the_crash_of_a_reduce_in_place_is_known(void **state) {
    json_t *document = run_json(0, "$MPIRUN " IN_PLACE "--count 16 --longest 512");
    if (!rt_after_prefix(rt_get_text(rt_get(document, "environment"), "mpi_library"), "MPICH 4.0"))
        return;
    assert_contains(dump(rt_get(result_at(document, 0), "counts_tried")), ",256]");
    assert_contains(dump(rt_get(result_at(document, 0), "notes")), "the first being 384");
    run_refused("over 2048 bytes in place", "$MPIRUN " IN_PLACE "--count 257");
    run(0, "MPIR_CVAR_DEVICE_COLLECTIVES=none $MPIRUN " IN_PLACE "--count 257 --longest 2");
    run(0, "MPIR_CVAR_NUM_CLIQUES=2 $MPIRUN " IN_PLACE "--count 257 --longest 2");
}

/* `nb` hands the call to the nonblocking reduce, so the list of known crashes misses this.
 * The exit status is that of MPICH's launcher, which in 4.2 is now and then 0 after such an abort.
 */
static void a_failed_assertion_names_the_call(void **state) {
    const char *said =
        run(0, "MPIR_CVAR_IREDUCE_INTRA_ALGORITHM=sched_auto $MPIRUN -n 2 "
               "roundtree-mpi analyze --collective reduce --algorithm library:nb --count 3 || true")
            .err;
    assert_contains(said, "Assertion failed");
    assert_contains(
        said,
        "failed one of the library's own checks inside this call: reduce of 3 "
        "x f64 on 2 ranks, root 0, not in place, with MPI_SUM and the algorithm 'library:nb'.");
}

/* Its tree is that of its fallback, so only the library's word tells. */
static void a_fallback_that_no_trace_shows_is_heard(void **state) {
    for (int count = 1; count <= 2; count++)
        assert_true(json_equal(
            json_boolean(count == 2),
            rt_get(
                result_at(
                    analyze(3, "--algorithm library:reduce_scatter_allgather --count %d --trials 1",
                            count),
                    0),
                "forced_ran")));
}

#define TUNE                                                                                       \
    "$MPIRUN -n 5 roundtree-mpi tune --collective reduce --sizes 2000 --trials 1000 --variances "  \
    "variances "                                                                                   \
    "--algorithm library:reduce_scatter_gather --max-slowdown 1e9%% "
#define ANALYZE "roundtree-mpi analyze --collective reduce --trials 1 "

/* Rank 2's huge term passes three additions in the default's binomial tree, and two in the other.
 */
static void tune_hands_over_files_or_variables(void **state) {
    write_text("variances", "1 1 1e6 1 1");
    run(0, TUNE "--rules settings; " TUNE "--rules - >variables");
    for (int count = 249; count <= 251; count++)
        assert_string_equal(
            rt_first_newick(result_at(
                run_json(0, ". ./settings; $MPIRUN -n 5 " ANALYZE "--count %d", count), 0)),
            count == 250 ? "(((0,1),2),(3,4));" : "(((0,1),(2,3)),4);");
    json_t *document = run_json(0, ". ./variables; $MPIRUN -n 5 " ANALYZE "--count 249");
    assert_text(result_at(document, 0), "forced", "reduce_scatter_gather");
    assert_string_equal(rt_first_newick(result_at(document, 0)), "(((0,1),2),(3,4));");
    /* One element is too few to scatter, and a site may have asked MPICH to abort on that. */
    run(0, "export MPIR_CVAR_COLLECTIVE_FALLBACK=error; . ./variables; $MPIRUN -n 2 " ANALYZE
           "--count 1");
}

#define SELECTION "MPIR_CVAR_COLL_SELECTION_TUNING_JSON_FILE="

static void a_selection_file_that_does_nothing_is_named(void **state) {
    assert_contains(run(0, "ulimit -c 0; ! " SELECTION "gone $MPIRUN -n 1 " ANALYZE).err,
                    "The rules file gone is missing");
    run(0, "$MPIRUN -n 2 roundtree-mpi tune --sizes 8 --trials 1 --algorithm library --rules "
           "own.json");
    json_t *document = run_json(0, "MPIR_CVAR_REDUCE_INTRA_ALGORITHM=binomial " SELECTION
                                   "own.json $MPIRUN -n 2 " ANALYZE "--longest 2");
    assert_contains(rt_get_text(document, "conclusion"),
                    "own.json is overruled by MPIR_CVAR_REDUCE_INTRA_ALGORITHM");
}

/* The device layer would otherwise add within each host first. */
static void the_files_hold_across_hosts(void **state) {
    write_text("variances", "1 1 1 1 1 1");
    write_text("means", "1e6 -1e6 0 0 0 0");
    run(0, "MPIR_CVAR_NUM_CLIQUES=2 $MPIRUN -n 6 roundtree-mpi tune --sizes 256 --trials 1000 "
           "--variances variances "
           "--algorithm library:all --means means --max-slowdown 1e9%% --predefined-types-only "
           "--rules "
           "chosen.json --json tuned");
    json_t *tuned = run_json(0, "roundtree report tuned");
    run(0, "MPIR_CVAR_NUM_CLIQUES=2 %s", runnable(tuned, 1, "", "").text);
    run(1, "MPIR_CVAR_NUM_CLIQUES=2 $MPIRUN -n 6 roundtree-mpi tune --verify tuned");
}

static void public_functions_agree_with_the_library(void **state) {
    assert_contains(run(0, "$MPIRUN -n 2 allreduce_checks").err, "[  PASSED  ]");
}

RUN_SHELL_TESTS(TEST(a_long_reduce_needs_probing), TEST(a_sweep_finds_the_switch),
                TEST(every_algorithm_can_be_forced), TEST(cliques_look_like_hosts),
                TEST(what_would_abort_is_left_out_or_refused),
                TEST(the_crash_of_a_reduce_in_place_is_known),
                TEST(a_failed_assertion_names_the_call),
                TEST(a_fallback_that_no_trace_shows_is_heard),
                TEST(tune_hands_over_files_or_variables),
                TEST(a_selection_file_that_does_nothing_is_named),
                TEST(the_files_hold_across_hosts), TEST(public_functions_agree_with_the_library))
