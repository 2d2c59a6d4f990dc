/* What changes a result, and is that rounding? Each job has one cause by construction. */
#include "sensitivity/studies.h"

static const json_t *divergence_of(const json_t *document) {
    return rt_get(document, "divergence");
}

static const char *movers_of(const json_t *document) {
    return dump(rt_get(result_at(document, 0), "moved_by"));
}

static const char *conclusion_of(const json_t *document) {
    return rt_get_text(document, "conclusion");
}

static void chaos_on_other_ranks_is_rounding_that_no_shuffle_shows(void **state) {
    const json_t *d = study(1, 9,
                            "--ranks 3,2 --runs 2 --html page.html --csv rows.csv -- "
                            "causes_job chaos {ranks}");
    assert_contains(rt_get_text(result_at(d, 0), "name"), "energy");
    assert_contains(movers_of(d), "\"ranks\"");
    assert_number(d, "sensitive_values", 1);
    assert_between(rt_get_number(result_at(d, 0), "stable_digits"), 0, 3);
    assert_text(divergence_of(d), "kind", "rounding");
    assert_contains(conclusion_of(d),
                    "across 2 and 3 ranks. This is rounding: the difference starts");
    assert_contains(conclusion_of(d), "rt_global_sum");
    assert_contains(run(0, "cat page.html").out, "<polygon class=\"rounding\"");
    assert_contains(run(0, "cat rows.csv").out, "moved_by");
}

static void a_bug_is_named_by_a_study_and_fails_the_gate_of_diff(void **state) {
    const json_t *d = study(1, 2, "--ranks 2,4 --run-dir bug -- causes_job bug");
    assert_string_equal(movers_of(d), "[\"ranks\"]");
    assert_text(divergence_of(d), "kind", "beyond-rounding");
    assert_number(divergence_of(d), "call", 21);
    assert_between(rt_get_number(divergence_of(d), "difference"), 1e-7, 1.1e-7);
    assert_contains(dump(rt_get(divergence_of(d), "stack")), "decay");
    assert_contains(conclusion_of(d),
                    "This is more than rounding. 2 and 4 ranks agree until call 21");
    assert_contains(conclusion_of(d), "between calls 20 and 21");
    run(1, "roundtree diff --beyond-rounding bug/01-plain/audit bug/04-ranks/audit");

    run(0,
        "$MPIRUN -n 2 roundtree audit --replace local:8:1 --output noise.audit -- causes_job bug");
    d = run_json(1, "roundtree diff --yardstick noise.audit bug/01-plain/audit bug/04-ranks/audit");
    assert_number(divergence_of(d), "rounding_runs", 1);
    assert_number(divergence_of(d), "call", 21);
    run_refused(
        "on as many ranks",
        "roundtree diff --yardstick bug/04-ranks/audit bug/01-plain/audit bug/04-ranks/audit");

    /* Two runs' timers differ, which only the gate forgives. */
    run(1, "roundtree diff bug/01-plain/audit bug/02-plain/audit");
    d = run_json(0, "roundtree diff --beyond-rounding bug/01-plain/audit bug/02-plain/audit");
    assert_text(divergence_of(d), "kind", "same");
}

static void too_few_sums_fail_the_gate(void **state) {
    run(0, "for n in 2 3; do $MPIRUN -n $n roundtree audit --output $n.audit -- causes_job sparse; "
           "done");
    const json_t *d = run_json(1, "roundtree diff --beyond-rounding 2.audit 3.audit");
    assert_text(divergence_of(d), "kind", "cannot-tell");
    assert_number(divergence_of(d), "call", 2);
}

static void numbers_that_describe_the_split_are_no_finding(void **state) {
    const json_t *d =
        study(0, 2, "--ranks 2,3 --before 'touch before-{ranks}' -- causes_job steady");
    assert_text(d, "verdict", "unaffected");
    assert_string_equal(movers_of(d), "[]");
    assert_string_equal(dump(rt_get(d, "varied")), "[\"ranks\"]");
    assert_contains(conclusion_of(d), "does not depend on the rank count (2 and 3).");
    assert_contains(conclusion_of(d), "4 numbers, such as");
    run(0, "rm before-2 before-3");
}

static void a_summed_speed_and_each_ranks_own_share_are_no_finding(void **state) {
    const json_t *d = study(0, 2, "--ranks 2,3 -- causes_job with-speed");
    assert_text(divergence_of(d), "kind", "rounding");
    assert_contains(dump(rt_get(divergence_of(d), "set_aside")), "wandering");
}

static void a_rank_count_that_fails_gives_no_all_clear(void **state) {
    const json_t *d = study(1, 2, "--ranks 2,1 -- causes_job steady 2");
    assert_text(d, "verdict", "cannot-tell");
    assert_contains(conclusion_of(d), "under ranks:1");
}

static void a_wandering_result_can_still_be_moved_by_the_rank_count(void **state) {
    const json_t *d = study(1, 2, "--ranks 2,4 --threads 1 -- causes_job blurred-bug");
    assert_string_equal(movers_of(d), "[\"rerun\",\"ranks\"]");
    assert_text(result_at(d, 0), "verdict", "sensitive");
    assert_text(divergence_of(d), "reason", "not-in-the-sums");
}

static void a_count_that_no_sum_explains_is_not_called_rounding(void **state) {
    const json_t *d = study(1, 2, "--ranks 2,3 -- causes_job count");
    assert_text(divergence_of(d), "reason", "not-in-the-sums");
    assert_contains(rt_get_text(divergence_of(d), "value"), "energy");
}

static void the_thread_count_reaches_the_ranks(void **state) {
    const json_t *d = study(1, 2, "--threads 1,2 --watch 'energy (.*)' -- causes_job threads");
    assert_string_equal(movers_of(d), "[\"threads\"]");
    assert_text(divergence_of(d), "kind", "rounding");
    assert_contains(conclusion_of(d), "--ranks 2,3,4");
}

static void a_jump_with_threads_gives_no_all_clear_though_nothing_printed_moves(void **state) {
    const json_t *d = study(1, 2, "--threads 1,2 --watch 'energy (.*)' -- causes_job hidden-race");
    assert_text(d, "verdict", "cannot-tell");
    assert_text(result_at(d, 0), "verdict", "unaffected");
    assert_contains(conclusion_of(d), "This is more than rounding. 1 and 2 threads agree until");
    assert_number(d, "runs", 6);
}

static void a_loops_error_moves_a_result_on_two_ranks_and_leaves_counts_whole(void **state) {
    const json_t *d = study(1, 2, "--local sequential:1000 --runs 3 -- causes_job feedback");
    assert_string_equal(movers_of(d), "[\"local\"]");
    assert_int_equal(json_array_size(rt_get(d, "failures")), 0);
    /* sqrt(0.19 n / 3), for n = 1000. */
    assert_text(item_of(d, "run_log", 3), "name", "local:7.96:1");

    /* Two equal terms, each with that error, give their sum 1 / sqrt(2) of it. */
    const char *out = run(0, "$MPIRUN -n 2 roundtree audit --record none --replace local:100:5 -- "
                             "causes_job noise")
                          .out;
    assert_between(strtod(strstr(out, "energy") + strlen("energy"), NULL), 67, 74);
}

static void plain_runs_that_differ_get_their_cause(void **state) {
    const json_t *d = study(1, 2, "--watch 'energy (.*)' --threads 4 -- causes_job racing-threads");
    assert_string_equal(movers_of(d), "[\"rerun\",\"threads\"]");
    assert_contains(conclusion_of(d), "because of threads: with one thread it repeats");

    d = study(1, 4, "--watch 'energy (.*)' --runs 1 -- causes_job arrival");
    assert_string_equal(movers_of(d), "[\"rerun\",\"arrival\"]");
    assert_contains(json_string_value(item_of(d, "commands", 0)), "--fix-order");

    d = study(1, 2, "--watch 'energy (.*)' -- causes_job seeds");
    assert_string_equal(movers_of(d), "[\"rerun\"]");
    assert_contains(conclusion_of(d), "even with one thread. That leaves random seeds");
}

static void mistakes_in_the_counts_are_refused_before_any_run(void **state) {
    run_refused("has 2 twice", "roundtree sensitivity --launch 'mpirun -n 2' --ranks 2,2 -- true");
    run_refused("--threads", "roundtree sensitivity --launch 'mpirun -n 2' --threads 1,0 -- true");
    run_refused("not '4,'", "roundtree sensitivity --launch 'mpirun -n 2' --ranks 4, -- true");
    run_refused("'2' is no program", "roundtree sensitivity --launch mpirun --ranks 4 2 -- true");
    run_refused("put {ranks} there", "roundtree sensitivity --launch srun --ranks 2,4 -- true");
    run_refused("needs --ranks", "roundtree sensitivity --launch 'mpirun -n {ranks}' -- true");
    run_refused("one term", "roundtree sensitivity --launch mpirun --local sequential:1 -- true");
    assert_contains(run(2,
                        "roundtree sensitivity --launch \"env X={ranks} $MPIRUN -n 2\" --ranks 2,3 "
                        "-- causes_job steady")
                        .err,
                    "the job ran on 2 ranks, as the baseline did");
}

RUN_SHELL_TESTS(TEST(chaos_on_other_ranks_is_rounding_that_no_shuffle_shows),
                TEST(a_bug_is_named_by_a_study_and_fails_the_gate_of_diff),
                TEST(too_few_sums_fail_the_gate),
                TEST(numbers_that_describe_the_split_are_no_finding),
                TEST(a_rank_count_that_fails_gives_no_all_clear),
                TEST(a_wandering_result_can_still_be_moved_by_the_rank_count),
                TEST(the_thread_count_reaches_the_ranks),
                TEST(a_loops_error_moves_a_result_on_two_ranks_and_leaves_counts_whole),
                TEST(plain_runs_that_differ_get_their_cause),
                TEST(mistakes_in_the_counts_are_refused_before_any_run),
                TEST(a_summed_speed_and_each_ranks_own_share_are_no_finding),
                TEST(a_count_that_no_sum_explains_is_not_called_rounding),
                TEST(a_jump_with_threads_gives_no_all_clear_though_nothing_printed_moves))
