/* `analyze` and `tune` on MPICH. */
#include "support/shell.h"

#include "report/result.h"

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

/* Rank 2's huge term passes three additions in the default's binomial tree, and two in the other.
 */
static void tune_hands_over_environment_settings(void **state) {
    write_text("variances", "1 1 1e6 1 1");
    run(0, "$MPIRUN -n 5 roundtree-mpi tune --collective reduce --sizes 2000 --trials 1000 "
           "--variances variances "
           "--algorithm library:reduce_scatter_gather --max-slowdown 1e9%% --commutative-only "
           "--rules settings");
    json_t *document = run_json(0, ". ./settings; $MPIRUN -n 5 roundtree-mpi analyze --collective "
                                   "reduce --count 250 --trials 1");
    assert_text(result_at(document, 0), "forced", "reduce_scatter_gather");
    assert_string_equal(rt_first_newick(result_at(document, 0)), "(((0,1),2),(3,4));");
    /* One element is too few to scatter, and a site may have asked MPICH to abort on that. */
    run(0, "export MPIR_CVAR_COLLECTIVE_FALLBACK=error; . ./settings; $MPIRUN -n 2 roundtree-mpi "
           "analyze --collective reduce --count 1 --trials 1");
}

static void public_functions_agree_with_the_library(void **state) {
    assert_contains(run(0, "$MPIRUN -n 2 allreduce_checks").err, "[  PASSED  ]");
}

RUN_SHELL_TESTS(TEST(a_long_reduce_needs_probing), TEST(a_sweep_finds_the_switch),
                TEST(every_algorithm_can_be_forced), TEST(cliques_look_like_hosts),
                TEST(tune_hands_over_environment_settings),
                TEST(public_functions_agree_with_the_library))
