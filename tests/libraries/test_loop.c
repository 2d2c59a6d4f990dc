/* From an audit through `tune` to a second audit, on whichever library this is built for. */
#include "support/shell.h"

static json_t *tuned;

static const json_t *decision_for(double count) {
    RT_EACH (decision, rt_get(tuned, "decisions"))
        if (rt_get_number(decision, "count") == count)
            return decision;
    fail_msg("no decision for count %.0f", count);
    return NULL;
}

/* Of all the job's sums. */
static double scaled_squares(const json_t *report) {
    double total = 0;
    RT_EACH (site, rt_get(report, "results")) {
        RT_EACH (size, rt_get(site, "counts"))
            total += rt_get_number(size, "calls") * rt_get_number(size, "count") *
                     pow(rt_get_number(site, "scaled_rms"), 2);
    }
    return total;
}

static void a_new_run_keeps_the_promise(void **state) {
    run(0, "$MPIRUN -n 5 roundtree audit --sample all --output first -- tuned_job 1");
    run(0, "$MPIRUN -n 5 roundtree-mpi tune --workload first --algorithm library:all "
           "--max-slowdown 1e9%% --rules rules --json tuned.json");
    tuned = run_json(0, "roundtree report tuned.json");
    run(0, "%s",
        runnable(tuned, 0, "", "roundtree audit --sample all --output second -- tuned_job 2").text);
    const json_t *before = run_json(0, "roundtree report first");
    const json_t *after = run_json(0, "roundtree report second");
    double promised =
        rt_get_number(rt_get(rt_get(tuned, "whole_job"), "with_settings"), "error_ratio");
    assert_between(promised, 0.5, 0.9);
    assert_near(sqrt(scaled_squares(after) / scaled_squares(before)), promised, 0.1);
    assert_contains(rt_get_text(tuned, "conclusion"), rt_phrase_of("have %.2fx", promised).text);
}

static void neighbours_share_one_decision(void **state) {
    const json_t *range = json_array_get(rt_get(tuned, "ranges"), 0);
    assert_int_equal(json_array_size(rt_get(tuned, "ranges")), 2);
    assert_string_equal(dump(rt_get(range, "byte_range")), "[64,160]");
    assert_text(range, "basis", "measured");
    for (int count = 8; count <= 20; count += 12) {
        assert_text(decision_for(count), "outcome", "switch");
        assert_number(decision_for(count), "error_ratio", rt_get_number(range, "error_ratio"));
    }
    assert_contains(rt_get_text(decision_for(8), "rows_from"), "shrinking");
    assert_contains(rt_get_text(decision_for(12), "rows_from"), "several_counts");
}

/* Of the large term's additions, the default has three and the choice one or two. */
static void six_sums_are_judged_by_the_model(void **state) {
    const json_t *decision = decision_for(200);
    assert_text(decision, "basis", "modelled");
    assert_text(decision, "outcome", "switch");
    assert_between(rt_get_number(decision, "error_ratio"), 0.5, 0.9);
}

/* Neither its first call nor the zero sums beside it may decide for the residual. */
static void a_shrinking_residual_counts_at_every_call(void **state) {
    json_t *chosen = run_json(0,
                              "$MPIRUN -n 5 roundtree-mpi tune --workload first --algorithm %s "
                              "--max-slowdown 1e9%% --only shrinking --only symmetric",
                              rt_get_text(decision_for(8), "choice"));
    const json_t *ranges = rt_get(chosen, "ranges");
    assert_near(rt_get_number(json_array_get(ranges, 0), "error_ratio"),
                rt_get_number(decision_for(8), "error_ratio"), 0.2);
    assert_number(json_array_get(ranges, 0), "weight", 8 * (100 + 10));
    assert_text(json_array_get(ranges, 1), "too_few_rows", "no chosen site");
}

static void verifying_tells_a_job_with_the_settings_from_one_without(void **state) {
    assert_contains(run(0, "%s", runnable(tuned, 1, "", "").text).out,
                    "The settings hold: at the 4 sizes");
    assert_contains(run(1, "$MPIRUN -n 5 roundtree-mpi tune --verify tuned.json").out,
                    "4 of 4 sizes");
    run_refused("promises no tree", "$MPIRUN -n 5 roundtree-mpi tune --verify first");
    run_refused("cannot be run in a job of 2",
                "$MPIRUN -n 2 roundtree-mpi tune --verify tuned.json");
}

static void other_sizes_keep_the_default(void **state) {
    static const char command[] = "roundtree-mpi analyze --collective reduce --count 21 --trials 1";
    assert_string_equal(
        dump(
            rt_get(result_at(run_json(0, "%s", runnable(tuned, 0, "", command).text), 0), "trees")),
        dump(rt_get(result_at(run_json(0, "$MPIRUN -n 5 %s", command), 0), "trees")));
}

RUN_SHELL_TESTS(TEST(a_new_run_keeps_the_promise), TEST(neighbours_share_one_decision),
                TEST(six_sums_are_judged_by_the_model),
                TEST(a_shrinking_residual_counts_at_every_call),
                TEST(verifying_tells_a_job_with_the_settings_from_one_without),
                TEST(other_sizes_keep_the_default))
