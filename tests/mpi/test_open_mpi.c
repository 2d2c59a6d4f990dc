/* Open MPI's own algorithms. The expected trees were measured on 4.1 with a separate tracing
 * program. */
#include "support/shell.h"

#include "document/result.h"

#define BALANCED "(((0,1),(2,3)),((4,5),6));"
#define LINEAR "(0,(1,(2,(3,(4,(5,6))))));"

static void assert_tree(const json_t *document, const char *name, const char *newick,
                        double trees) {
    const json_t *result = result_named(document, name);
    assert_text(result, "verdict", "verified");
    assert_string_equal(rt_first_newick(result), newick);
    assert_number(result, "distinct_trees", trees);
}

static void allreduce_trees_and_fallbacks_are_the_known_ones(void **state) {
    json_t *document =
        analyze_briefly(7, "--algorithm library:all,library --count 1000 --trials 10");
    assert_int_equal(json_array_size(rt_get(document, "results")), 7);
    assert_tree(document, "library", BALANCED, 1);
    assert_tree(document, "library:basic_linear", LINEAR, 1);
    assert_tree(document, "library:ring", "((((((0,1),2),3),4),5),6);", 7);
    assert_tree(document, "library:rabenseifner", BALANCED, 1);
    assert_text(result_named(document, "library:rabenseifner"), "same_as",
                "library:recursive_doubling");
    assert_true(json_is_true(rt_get(result_named(document, "library:rabenseifner"), "forced_ran")));

    document = analyze_briefly(
        7, "--algorithm library:ring,library:rabenseifner,library --count 1 --trials 10");
    assert_tree(document, "library", BALANCED, 1);
    assert_tree(document, "library:rabenseifner", LINEAR, 1);
    assert_text(result_at(document, 0), "fell_back_to", "recursive_doubling");
    assert_text(result_at(document, 1), "fell_back_to", "basic_linear");
}

static void reduce_trees_are_the_known_ones(void **state) {
    json_t *document = analyze_briefly(
        7, "--collective reduce --algorithm library,library:binomial --count 1 --trials 10");
    assert_tree(document, "library", "((0,((1,3),5)),((2,4),6));", 1);
    assert_tree(document, "library:binomial", BALANCED, 1);
    document = analyze_briefly(7, "--collective reduce --count 1000 --trials 10");
    assert_tree(document, "library", LINEAR, 1);
    assert_number(result_at(document, 0), "other_tree_at_count", 1);
}

static void a_users_forced_algorithm_is_checked(void **state) {
    const char *job =
        "--mca coll_tuned_allreduce_algorithm 4 -n 5 roundtree-mpi analyze --longest 2 --trials "
        "10 --algorithm library";
    json_t *obeyed = run_json(0, "$MPIRUN --mca coll_tuned_use_dynamic_rules 1 %s", job);
    assert_text(result_at(obeyed, 0), "forced", "ring");
    assert_true(json_is_true(rt_get(result_at(obeyed, 0), "forced_ran")));
    assert_number(result_at(obeyed, 0), "distinct_trees", 5);
    for (int beside_forcing = 0; beside_forcing < 2; beside_forcing++) {
        json_t *ignored = run_json(0, "$MPIRUN %s%s", job, beside_forcing ? ",library:ring" : "");
        assert_true(json_is_false(rt_get(result_at(ignored, 0), "forced_ran")));
        assert_number(result_at(ignored, 0), "distinct_trees", 1);
    }
}

static void settings_in_a_file_mean_what_they_do_to_a_job(void **state) {
    for (int live = 0; live < 2; live++) {
        run(0,
            "mkdir -p .openmpi; printf "
            "'coll_tuned_allreduce_algorithm=1\\ncoll_tuned_use_dynamic_rules=%d\\n' "
            ">.openmpi/mca-params.conf",
            live);
        json_t *document =
            run_json(0, "HOME=$PWD $MPIRUN -n 7 roundtree-mpi analyze --longest 2 --trials 1 "
                        "--algorithm library:ring,library");
        assert_tree(document, "library", live ? LINEAR : BALANCED, 1);
        assert_int_equal(json_is_true(rt_get(result_at(document, 1), "forced_ran")), live);
    }
}

static void tracing_and_probing_agree_on_every_collective(void **state) {
    static const char *const calls[] = {"allreduce --type f32",
                                        "reduce --root 3 --in-place",
                                        "iallreduce --type complex-f64",
                                        "ireduce --root 4",
                                        "reduce_scatter --in-place",
                                        "reduce_scatter_block --type f32",
                                        "scan --in-place",
                                        "exscan"};
    for (size_t i = 0; i < RT_LENGTH(calls); i++) {
        json_t *traced = analyze_briefly(
            5, "--algorithm library:all --count 43 --trials 10 --extract trace --collective %s",
            calls[i]);
        json_t *probed = analyze_briefly(
            5, "--algorithm library:all --count 43 --trials 10 --extract probe --collective %s",
            calls[i]);
        RT_EACH (result, rt_get(traced, "results")) {
            const json_t *twin = result_at(probed, result_index);
            assert_text(result, "verdict", "verified");
            assert_text(twin, "verdict", "verified");
            assert_text(twin, "extraction", "probe");
            assert_string_equal(dump(rt_get(twin, "trees")), dump(rt_get(result, "trees")));
            assert_string_equal(dump(rt_get(twin, "rank_trees")),
                                dump(rt_get(result, "rank_trees")));
        }
    }
}

static void each_rank_of_a_scan_has_its_prefix(void **state) {
    const json_t *result = result_at(
        analyze_briefly(5, "--collective exscan --algorithm library:linear --trials 10"), 0);
    assert_number(result, "leaves", 4);
    assert_string_equal(rt_first_newick(result), "(((0,1),2),3);");
    assert_text(json_array_get(rt_get(result, "rank_trees"), 2), "newick", "((0,1),2);");
}

/* A rules file puts a switch at a known size; a ring needs an element for each rank. */
static void a_sweep_finds_the_exact_counts(void **state) {
    write_text("rules", "1\n2\n1\n5\n2\n0 3 0 0\n9872 1 0 0\n");
    const char *job =
        "-n 5 roundtree-mpi analyze --longest 2 --trials 10 --sizes 8:32K --algorithm library";
    run(0,
        "$MPIRUN --mca coll_tuned_use_dynamic_rules 1 --mca coll_tuned_dynamic_rules_filename "
        "rules %s --json ruled.json",
        job);
    const json_t *map =
        rt_get(result_at(run_json(0, "roundtree report ruled.json"), 0), "size_map");
    assert_int_equal(json_array_size(map), 2);
    assert_string_equal(dump(rt_get(json_array_get(map, 1), "counts")), "[1234,4096]");
    assert_text(json_array_get(map, 1), "shape", "chain");

    run(0, "$MPIRUN %s:ring --json ring.json", job);
    map = rt_get(result_at(run_json(0, "roundtree report ring.json"), 0), "size_map");
    assert_string_equal(dump(rt_get(json_array_get(map, 0), "counts")), "[1,4]");
    const json_t *change = result_at(run_json(1, "roundtree diff ruled.json ring.json"), 0);
    assert_string_equal(dump(rt_get(change, "changed_counts")), "[[5,4096]]");
    assert_string_equal(dump(rt_get(change, "changed_elements")), "[[0,1023]]");
}

static void adapt_is_nondeterministic(void **state) {
    json_t *document = run_json(0, "$MPIRUN --mca coll_adapt_priority 100 -n 7 roundtree-mpi "
                                   "analyze --longest 2 --collective reduce");
    const json_t *result = result_at(document, 0);
    assert_text(result, "verdict", "nondeterministic");
    assert_true(json_array_size(rt_get(result, "trees_seen")) > 1);
    assert_true(rt_get_item(result, "predicted_rms_range", 0) <=
                rt_get_item(result, "predicted_rms_range", 1));
    assert_contains(dump(rt_get(document, "answers")), "From run to run? Yes");
}

RUN_SHELL_TESTS(TEST(allreduce_trees_and_fallbacks_are_the_known_ones),
                TEST(reduce_trees_are_the_known_ones), TEST(a_users_forced_algorithm_is_checked),
                TEST(settings_in_a_file_mean_what_they_do_to_a_job),
                TEST(tracing_and_probing_agree_on_every_collective),
                TEST(each_rank_of_a_scan_has_its_prefix), TEST(a_sweep_finds_the_exact_counts),
                TEST(adapt_is_nondeterministic))
