/* Verdicts on the faulty collectives of faulty_allreduce.c. */
#include "support/shell.h"

#include "document/result.h"

static const json_t *with_fault(const char *fault, const char *flags, const char *verdict) {
    json_t *document =
        run_json(strcmp(verdict, "wrong-result") == 0,
                 "$MPIRUN -n 5 env FAULT=%s "
                 "LD_PRELOAD=$BUILD/tests/libfaulty_allreduce.so "
                 "roundtree-mpi analyze --algorithm library,ring --count 200 --trials 200 %s",
                 fault, flags);
    assert_text(result_at(document, 0), "verdict", verdict);
    assert_text(result_at(document, 1), "verdict", "verified");
    return result_at(document, 0);
}

static void assert_wrong(const char *fault, const char *elements, const char *note) {
    const json_t *result = with_fault(fault, "", "wrong-result");
    if (elements)
        assert_string_equal(dump(rt_get(result, "wrong_elements")), elements);
    assert_contains(dump(rt_get(result, "notes")), note);
}

static void wrong_results_name_their_elements(void **state) {
    assert_wrong("lose", "[[0,2]]", "rank 2's contribution were lost");
    assert_wrong("double", "[[5,5]]", "rank 1's contribution were doubled");
    assert_wrong("one-rank", "[[199,199]]", "on rank 2");
    assert_wrong("garbage", "[[0,199]]", "instead of 15");
    assert_wrong("single", NULL, "more than any order of additions can");
}

static void ranks_that_differ_are_named(void **state) {
    const json_t *result = with_fault("rank-order", "", "rank-dependent");
    assert_string_equal(dump(rt_get(result, "differing_ranks")), "[[3,3]]");
    assert_text(json_array_get(rt_get(result, "rank_trees"), 0), "newick", "(((0,(3,4)),1),2);");
}

static void probing_takes_over_when_the_trace_fails(void **state) {
    const json_t *result = with_fault("sum-differs", "", "verified");
    assert_text(result, "extraction", "probe");
    assert_string_equal(rt_first_newick(result), "(((0,(3,4)),1),2);");
    assert_text(with_fault("garbage-tokens", "", "verified"), "extraction", "probe");
    with_fault("sum-differs", "--extract trace", "unresolved");
}

static void a_sum_that_is_no_tree_is_unresolved(void **state) {
    const json_t *result = with_fault("extended", "", "unresolved");
    assert_null(rt_get(result, "trees"));
    assert_between(rt_get_number(result, "max_ulps"), 0.4, 0.6);
}

RUN_SHELL_TESTS(TEST(wrong_results_name_their_elements), TEST(ranks_that_differ_are_named),
                TEST(probing_takes_over_when_the_trace_fails),
                TEST(a_sum_that_is_no_tree_is_unresolved))
