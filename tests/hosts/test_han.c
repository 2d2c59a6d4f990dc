/* `analyze` and `tune` where Open MPI's han serves the collectives, as it does by default from
 * version 5. */
#include "support/shell.h"

#include "document/result.h"

#define CLUSTER "OMPI_MCA_coll_han_priority=100 $SOURCE/tests/hosts/cluster.sh "
#define HOSTS "--timeout 100 -H n1:2,n2:2,n3:2"
#define CHAIN "(0,(1,(2,(3,(4,5)))));"

static bool has_version_5(const json_t *document) {
    return !strstr(rt_get_text(rt_get(document, "environment"), "mpi_library"), " v4.");
}

static void tuned_algorithms_are_real_candidates(void **state) {
    json_t *document = run_json(
        0, CLUSTER "$MPIRUN " HOSTS
                   " roundtree-mpi analyze --algorithm library,library:all --count 12 --trials 1");
    assert_text(result_at(document, 0), "component", "han");
    assert_string_equal(rt_first_newick(result_named(document, "library:basic_linear")), CHAIN);
    assert_number(result_named(document, "library:ring"), "distinct_trees", 6);
    if (has_version_5(document))
        assert_text(result_named(document, "library:han_simple"), "component", "han");
    document = run_json(0, CLUSTER
                        "$MPIRUN " HOSTS
                        " --mca coll_tuned_use_dynamic_rules 1 --mca coll_tuned_reduce_algorithm 1 "
                        "roundtree-mpi analyze --collective reduce --count 12 --trials 1");
    assert_string_not_equal(rt_first_newick(result_at(document, 0)), CHAIN);
    assert_true(json_is_false(rt_get(result_at(document, 0), "forced_ran")));
}

/* Version 4.1 would overrun the buffer at some of the counts that are tried by default. */
static void long_vectors_do_not_bring_han_down(void **state) {
    for (int rooted = 0; rooted < 2; rooted++)
        run(0,
            CLUSTER
            "$MPIRUN " HOSTS
            " roundtree-mpi analyze --algorithm library --trials 1 --collective %s --in-place",
            rooted ? "reduce" : "allreduce");
}

static void places_and_data_arrive_when_ranks_go_by_node(void **state) {
    write_text("rows", "9007199254740992 1 0 -9007199254740992 1 0\n");
    json_t *document = run_json(
        0, CLUSTER "$MPIRUN " HOSTS
                   " --map-by node roundtree-mpi analyze --algorithm hierarchical --data rows");
    assert_number(rt_get(document, "environment"), "hosts", 3);
    assert_string_equal(rt_first_newick(result_at(document, 0)), "(((0,3),(1,4)),(2,5));");
    assert_number(result_at(document, 0), "max_abs_error", 0);
}

/* Rank 0's large term passes three additions under han, and one in the chain. */
static void the_printed_flags_bring_the_measured_tree_about(void **state) {
    write_text("variances", "1e6 1 1 1 1 1");
    run(0, CLUSTER
        "$MPIRUN " HOSTS
        " roundtree-mpi tune --sizes 64 --variances variances --trials 1000 --max-slowdown 1e9%% "
        "--algorithm library:all --rules rules --json tuned.json");
    json_t *tuned = run_json(0, "roundtree report tuned.json");
    run(0, CLUSTER "%s", runnable(tuned, 1, HOSTS, "").text);
    run(1, CLUSTER "$MPIRUN " HOSTS " roundtree-mpi tune --verify tuned.json");
    json_t *after = run_json(
        0, CLUSTER "%s",
        runnable(tuned, 0, HOSTS, "roundtree-mpi analyze --algorithm library --count 8 --trials 1")
            .text);
    assert_string_equal(rt_first_newick(result_at(after, 0)), CHAIN);
    after = run_json(
        0, CLUSTER "%s",
        runnable(tuned, 0, HOSTS, "roundtree-mpi analyze --algorithm library --count 9 --trials 1")
            .text);
    assert_text(result_at(after, 0), "component", has_version_5(after) ? "han" : "tuned");
}

RUN_SHELL_TESTS(TEST(tuned_algorithms_are_real_candidates),
                TEST(long_vectors_do_not_bring_han_down),
                TEST(places_and_data_arrive_when_ranks_go_by_node),
                TEST(the_printed_flags_bring_the_measured_tree_about))
