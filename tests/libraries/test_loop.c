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

/* Of the sites that have this among their counts. */
static double squared_error(const json_t *report, double count) {
    double total = 0;
    RT_EACH (site, rt_get(report, "results")) {
        RT_EACH (size, rt_get(site, "counts"))
            if (rt_get_number(size, "count") == count)
                total += rt_get_number(size, "calls") * pow(rt_get_number(site, "measured_rms"), 2);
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
    for (int count = 8; count <= 20; count += 12) {
        const json_t *decision = decision_for(count);
        assert_text(decision, "outcome", "switch");
        assert_between(rt_get_number(decision, "error_ratio"), 0.5, 0.9);
        assert_near(sqrt(squared_error(after, count) / squared_error(before, count)),
                    rt_get_number(decision, "error_ratio"), 0.15);
    }
    assert_contains(rt_get_text(decision_for(8), "rows_from"), "weighty");
    assert_contains(rt_get_text(decision_for(12), "rows_from"), "several_counts");
}

static void six_rows_are_no_ground_for_advice(void **state) {
    const json_t *decision = decision_for(6);
    assert_text(decision, "outcome", "keep-few-rows");
    assert_number(decision, "recorded_rows", 6);
    assert_null(rt_get(decision, "setting"));
    assert_null(rt_get(decision, "error_ratio"));
}

static void verifying_tells_a_job_with_the_settings_from_one_without(void **state) {
    assert_contains(run(0, "%s", runnable(tuned, 1, "", "").text).out,
                    "The settings hold: at the 4 sizes");
    assert_contains(run(1, "$MPIRUN -n 5 roundtree-mpi tune --verify tuned.json").out,
                    "3 of 4 sizes");
    run_refused("promises no tree", "$MPIRUN -n 5 roundtree-mpi tune --verify first");
    run_refused("cannot be run in a job of 2",
                "$MPIRUN -n 2 roundtree-mpi tune --verify tuned.json");
}

static void other_sizes_keep_the_default(void **state) {
    static const char command[] = "roundtree-mpi analyze --collective reduce --count 9 --trials 1";
    assert_string_equal(
        dump(
            rt_get(result_at(run_json(0, "%s", runnable(tuned, 0, "", command).text), 0), "trees")),
        dump(rt_get(result_at(run_json(0, "$MPIRUN -n 5 %s", command), 0), "trees")));
}

RUN_SHELL_TESTS(TEST(a_new_run_keeps_the_promise), TEST(six_rows_are_no_ground_for_advice),
                TEST(verifying_tells_a_job_with_the_settings_from_one_without),
                TEST(other_sizes_keep_the_default))
