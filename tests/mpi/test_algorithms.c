/* Our own algorithms, under mpirun. */
#include "support/shell.h"

#include "document/result.h"

static void public_functions_agree_with_the_library(void **state) {
    assert_contains(run(0, "$MPIRUN -n 9 allreduce_checks").err, "[  PASSED  ] 7 test(s)");
}

static void assert_all_verified(int ranks, int count) {
    json_t *document =
        analyze_briefly(ranks,
                        "--count %d --trials 64 --algorithm "
                        "ring,binomial,recursive-doubling,rabenseifner,hierarchical,library",
                        count);
    for (size_t i = 0; i < 6; i++) {
        const json_t *result = result_at(document, i);
        assert_text(result, "verdict", "verified");
        assert_text(result, "extraction", "trace");
        if (i >= 4)
            continue;
        RT_OWNED_BY(rt_tree) *family =
            tree_of(rt_phrase_of("%s:%d", rt_get_text(result, "name"), ranks).text);
        assert_string_equal(rt_first_newick(result), newick_of(family).text);
        assert_number(result, "distinct_trees", i == 0 && ranks > 2 ? RT_MIN(ranks, count) : 1);
    }
}

static void every_algorithm_verifies_below_at_and_above_the_rank_count(void **state) {
    static const int sizes[] = {1, 2, 3, 5, 7, 8, 16};
    for (size_t i = 0; i < RT_LENGTH(sizes); i++) {
        if (sizes[i] > 1)
            assert_all_verified(sizes[i], sizes[i] - 1);
        assert_all_verified(sizes[i], sizes[i]);
        assert_all_verified(sizes[i], 3 * sizes[i] + 1);
    }
}

static void a_ring_has_a_tree_for_each_chunk(void **state) {
    const json_t *trees =
        rt_get(result_at(analyze_briefly(3, "--algorithm ring --count 8 --trials 8"), 0), "trees");
    static const char *const expected[][2] = {
        {"((0,1),2);", "[[0,2]]"}, {"(0,(1,2));", "[[3,5]]"}, {"((0,2),1);", "[[6,7]]"}};
    for (size_t i = 0; i < 3; i++) {
        assert_text(json_array_get(trees, i), "newick", expected[i][0]);
        assert_string_equal(dump(rt_get(json_array_get(trees, i), "elements")), expected[i][1]);
    }
}

static void every_type_verifies_in_place(void **state) {
    static const char *const types[] = {"f32", "f16", "bf16", "complex-f64", "complex-f32"};
    for (size_t i = 0; i < RT_LENGTH(types); i++) {
        json_t *document = analyze_briefly(
            6, "--type %s --in-place --count 600 --algorithm ring,rabenseifner,library", types[i]);
        assert_number(result_at(document, 0), "distinct_trees", 6);
        RT_EACH (result, rt_get(document, "results")) {
            assert_text(result, "verdict", "verified");
            assert_between(rt_get_number(result, "measured_over_predicted"), 0.97, 1.03);
        }
    }
}

static void a_given_tree_runs_as_a_collective(void **state) {
    const json_t *result =
        result_at(analyze_briefly(5, "--algorithm 'tree:((4,(1,3)),(2,0));,ring'"), 0);
    assert_string_equal(rt_first_newick(result), "((0,2),((1,3),4));");
    assert_text(result, "verdict", "verified");
}

static void a_designed_tree_runs_and_beats_the_balanced_one(void **state) {
    write_text("variances", "1000 100 10 1 1 1");
    run(0, "roundtree design --leaves 6 --variances variances --json design.json");
    json_t *document =
        analyze_briefly(6, "--algorithm tree:design.json,binomial --variances variances");
    assert_string_equal(rt_first_newick(result_at(document, 0)), "(0,(1,(2,((3,4),5))));");
    assert_true(rt_get_number(result_at(document, 0), "measured_rms") <
                0.8 * rt_get_number(result_at(document, 1), "measured_rms"));
    assert_near(
        rt_get_number(
            result_at(analyze_briefly(6, "--algorithm ring --rounding stochastic --type bf16"), 0),
            "measured_over_recurrence"),
        1, 0.03);
}

RUN_SHELL_TESTS(TEST(a_designed_tree_runs_and_beats_the_balanced_one),
                TEST(public_functions_agree_with_the_library),
                TEST(every_algorithm_verifies_below_at_and_above_the_rank_count),
                TEST(a_ring_has_a_tree_for_each_chunk), TEST(every_type_verifies_in_place),
                TEST(a_given_tree_runs_as_a_collective))
