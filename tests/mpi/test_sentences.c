/* What `analyze` and `diff` say, against Open MPI's measured behaviour. */
#include "support/shell.h"

static const char *answer_to(const json_t *document, const char *question) {
    RT_EACH (answer, rt_get(document, "answers"))
        if (rt_after_prefix(json_string_value(answer), question))
            return rt_after_prefix(json_string_value(answer), question);
    return "";
}

/* At 3 ranks the default has one tree at counts 1, 1024 and 131072, and another at 4096 and 16384.
 */
static void a_change_between_the_ends_is_found(void **state) {
    json_t *document = analyze(3, "--algorithm library,binomial --trials 1");
    const char *counts = dump(rt_get(result_at(document, 0), "other_tree_counts"));
    assert_contains(counts, ",4096,");
    assert_contains(counts, ",16384,");
    assert_null(strstr(counts, "131072"));
    const char *answer = answer_to(document, "With the vector's length? ");
    assert_non_null(rt_after_prefix(answer, "Yes, with library: "));
    assert_contains(answer, "No, with binomial: the tree of count 1024 gives the bits at all 36 "
                            "counts tried from 1 to 131072.");
    assert_text(result_at(document, 0), "component", "tuned");
    assert_string_equal(answer_to(analyze(3, "--algorithm library --count 1 --trials 1"),
                                  "With the position in the vector? "),
                        "Cannot tell from one element.");
}

static void yes_needs_evidence(void **state) {
    json_t *document = analyze(
        4,
        "--collective iallreduce --algorithm library:rabenseifner --in-place --count 2 --trials 1");
    assert_text(result_at(document, 0), "fell_back_to", "ring");
    assert_non_null(rt_after_prefix(answer_to(document, "Did the forced algorithm run? "), "No"));
    document = analyze(4, "--algorithm library:ring,library:segmented_ring --trials 1");
    assert_true(json_is_true(rt_get(result_at(document, 0), "forced_ran")));
    assert_null(rt_get(result_at(document, 1), "forced_ran"));
    assert_non_null(rt_after_prefix(answer_to(document, "Did the forced algorithm run? "),
                                    "Cannot tell, with library:segmented_ring"));
}

static void the_answer_comes_first_and_diagnostics_on_request(void **state) {
    const char *text = run(0, "$MPIRUN -n 3 roundtree-mpi analyze --trials 100 --json saved").out;
    assert_contains(text, "verified");
    assert_true(strstr(text, "Does the sum change?") < strstr(text, "verified"));
    assert_null(strstr(text, "ulps"));
    assert_contains(run(0, "roundtree report saved --details").out, "max ulps");
}

static void diff_states_its_counts(void **state) {
    run(0, "job='roundtree-mpi analyze --algorithm library --trials 1 --count 1 --json'; $MPIRUN "
           "-n 3 $job a; "
           "$MPIRUN -n 3 --mca coll_tuned_use_dynamic_rules 1 --mca coll_tuned_allreduce_algorithm "
           "3 $job b");
    const char *same = rt_get_text(run_json(0, "roundtree diff a a"), "conclusion");
    assert_contains(same, "changed at count 1. Each result has the trees of one count only");
    assert_contains(dump(rt_get(result_at(run_json(1, "roundtree diff a b"), 0), "changed_counts")),
                    "[4096,4096]");
}

static void twins_share_their_time(void **state) {
    json_t *document =
        run_json(0, "$MPIRUN -n 4 roundtree-mpi tune --sizes 8 --max-error 1 --trials 100 "
                    "--algorithm library:recursive_doubling,library:ring");
    const json_t *twin = result_named(document, "library:ring");
    assert_number(twin, "latency",
                  rt_get_number(result_named(document, rt_get_text(twin, "same_as")), "latency"));
    assert_string_not_equal(rt_get_text(json_array_get(rt_get(document, "decisions"), 0), "choice"),
                            "library:ring");
}

static void a_shorter_grid_is_named(void **state) {
    assert_contains(run(0, "$MPIRUN -n 3 roundtree-mpi analyze --algorithm binomial --count 4 "
                           "--longest 8 | tr -s ' \\n' ' '")
                        .out,
                    "all 8 counts tried from 1 to 8.");
}

RUN_SHELL_TESTS(TEST(a_shorter_grid_is_named), TEST(a_change_between_the_ends_is_found),
                TEST(yes_needs_evidence), TEST(the_answer_comes_first_and_diagnostics_on_request),
                TEST(diff_states_its_counts), TEST(twins_share_their_time))
