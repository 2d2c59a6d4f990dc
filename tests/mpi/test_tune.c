/* Timings of oversubscribed ranks are noise, so these goals leave time out of the choice. */
#include "support/shell.h"

#include "document/result.h"

#define TUNE "roundtree-mpi tune --max-slowdown 1e9%% --trials 4000 "
#define RULED "--mca coll_tuned_use_dynamic_rules 1 --mca coll_tuned_dynamic_rules_filename "

static json_t *decision_at(const json_t *document, size_t index) {
    return json_array_get(rt_get(document, "decisions"), index);
}

static const char *reduce_tree(const char *launcher, int ranks, int count) {
    return rt_first_newick(result_at(
        run_json(0,
                 "$MPIRUN %s -n %d roundtree-mpi analyze --collective reduce --count %d --trials 1",
                 launcher, ranks, count),
        0));
}

/* At 7 ranks the default reduces 1000 doubles in a chain. */
static void the_rules_file_gives_the_promised_trees_and_no_others(void **state) {
    json_t *document =
        run_json(0, "$MPIRUN -n 7 " TUNE "--collective reduce --sizes 8000:32000 --dist normal:1,1 "
                    "--algorithm library:binomial --commutative-only --rules \"it's rules\"");
    const char *promised = rt_get_text(rt_get(decision_at(document, 0), "setting"), "newick");
    assert_string_equal(promised, "(((0,1),(2,3)),((4,5),6));");
    assert_contains(rt_get_text(document, "conclusion"), "timings mean little");
    const char *line = json_string_value(json_array_get(rt_get(document, "commands"), 0));
    assert_non_null(rt_after_prefix(line, "mpirun -n 7 " RULED));
    rt_phrase ruled = rt_phrase_of("%.*s", (int)(strlen(line) - strlen("mpirun -n 7  ./app")),
                                   line + strlen("mpirun -n 7 "));
    assert_string_equal(reduce_tree(ruled.text, 7, 1000), promised);
    assert_string_not_equal(reduce_tree("", 7, 1000), promised);
    static const int unmeasured[][2] = {{7, 999}, {7, 4001}, {6, 1000}, {8, 1000}};
    for (size_t i = 0; i < RT_LENGTH(unmeasured); i++)
        assert_string_equal(reduce_tree(ruled.text, unmeasured[i][0], unmeasured[i][1]),
                            reduce_tree("", unmeasured[i][0], unmeasured[i][1]));
}

static void a_rule_carries_its_algorithms_fan_out(void **state) {
    write_text("variances", "1 1 1 1 1 1 1e6");
    json_t *document =
        run_json(0, "$MPIRUN -n 7 " TUNE "--collective reduce --sizes 8000 --variances variances "
                    "--algorithm library:chain --commutative-only --rules chain");
    assert_string_equal(reduce_tree(RULED "chain", 7, 1000),
                        rt_get_text(rt_get(decision_at(document, 0), "setting"), "newick"));
}

#define LINEAR "--mca coll_tuned_use_dynamic_rules 1 --mca coll_tuned_allreduce_algorithm 1"

static void an_audit_is_tuned_on_its_own_rows(void **state) {
    run(0, "$MPIRUN " LINEAR " -n 6 roundtree audit --output before -- audited_job vectors");
    json_t *document =
        run_json(0, "$MPIRUN " LINEAR " -n 7 " TUNE
                    "--workload before --rules better --algorithm library:all,exact");
    const json_t *decision = decision_at(document, 0);
    assert_number(decision, "ranks", 6);
    assert_number(decision, "bytes", 24000);
    assert_number(decision, "calls", 10);
    assert_text(decision, "choice", "exact");
    const json_t *before = result_at(run_json(0, "roundtree report before"), 0);
    assert_near(rt_get_number(result_at(document, 0), "measured_rms"),
                rt_get_number(before, "recorded_rms"), 1e-12);

    run(0, "$MPIRUN " RULED "better -n 6 roundtree audit --output after -- audited_job vectors");
    const json_t *after = result_at(run_json(0, "roundtree report after"), 0);
    assert_string_equal(rt_first_newick(after), rt_get_text(rt_get(decision, "setting"), "newick"));
    assert_true(rt_get_number(after, "measured_rms") < rt_get_number(before, "measured_rms"));
    run_refused("communicators of 6 ranks cannot be run in a job of 4",
                "$MPIRUN -n 4 roundtree-mpi tune --workload before");
}

/* On 4 ranks the default is the balanced tree, which nothing in the library beats here. */
static void exact_comes_with_its_command_and_no_idle_file(void **state) {
    run(0, "$MPIRUN -n 4 roundtree audit --output four -- audited_job vectors; echo stale >old");
    const char *tune =
        "-n 4 roundtree-mpi tune --workload four --algorithm library:basic_linear,exact";
    json_t *document = run_json(0, "$MPIRUN %s --max-slowdown 1e9%% --rules new", tune);
    assert_contains(rt_get_text(document, "conclusion"),
                    "No setting of the library that was tried helps");
    assert_int_equal(json_array_size(rt_get(document, "commands")), 1);
    assert_contains(dump(rt_get(document, "commands")), "audit --record none --replace exact");
    run(0, "test ! -e new");

    /* --max-error is absolute: it is met just above the error that the audit measured. */
    double rms = rt_get_number(result_at(run_json(0, "roundtree report four"), 0), "recorded_rms");
    run(0, "$MPIRUN -n 4 roundtree-mpi tune --workload four --algorithm library --max-error %g",
        1.1 * rms);
    document = run_json(0, "$MPIRUN %s --max-error %g --rules old", tune, 0.9 * rms);
    assert_text(decision_at(document, 0), "choice", "exact");
    run(1, "grep -q stale old");
}

static void a_wrong_study_is_refused(void **state) {
    run_refused("is not a result of sensitivity, but of audit",
                "$MPIRUN -n 4 roundtree-mpi tune --workload four --study four");
    run_refused("need --workload", "$MPIRUN -n 2 roundtree-mpi tune --only main");
}

/* The job's sums are all recorded, so tune must find just the error that the audit saw. */
static void each_row_is_run_with_its_own_root(void **state) {
    run(0, "$MPIRUN -n 5 roundtree audit --sample all --output roots -- tuned_job 1 roots");
    json_t *document = run_json(
        0,
        "$MPIRUN -n 5 roundtree-mpi tune --workload roots --max-slowdown 1e9%% --algorithm exact");
    const json_t *site = result_at(run_json(0, "roundtree report roots"), 0);
    assert_near(rt_get_number(result_at(document, 0), "measured_rms"),
                rt_get_number(site, "measured_rms"), 1e-9);
    assert_near(rt_get_number(rt_get(rt_get(document, "whole_job"), "by_default"), "scaled_rms"),
                rt_get_number(site, "scaled_rms"), 0.05);
    assert_text(decision_at(document, 0), "choice", "exact");
}

static void the_default_stays_unless_something_is_gained(void **state) {
    const char *job = "-n 4 roundtree-mpi tune --trials 2000 --sizes 256 --algorithm";
    assert_contains(rt_get_text(run_json(0, "$MPIRUN %s ring,binomial --max-slowdown 1e9%%", job),
                                "conclusion"),
                    "Keep the default: nothing");
    assert_contains(
        rt_get_text(
            run_json(0, "$MPIRUN %s exact --max-slowdown 1e9%% --local sequential:500", job),
            "conclusion"),
        "own sums");
    assert_text(decision_at(run_json(1, "$MPIRUN %s ring,exact --max-error 1e-20", job), 0),
                "nearest", "exact");
    run_refused("a percentage", "$MPIRUN %s ring --max-slowdown 10", job);
}

static void unsound_and_changing_algorithms_are_never_picked(void **state) {
    json_t *document = run_json(
        0, "$MPIRUN -n 5 env FAULT=rank-order LD_PRELOAD=$BUILD/tests/libfaulty_allreduce.so " TUNE
           "--sizes 80 --reproducible --algorithm ring,library:rabenseifner,binomial");
    assert_text(result_at(document, 0), "verdict", "rank-dependent");
    assert_true(json_is_false(rt_get(result_named(document, "ring"), "reproducible")));
    assert_text(decision_at(document, 0), "choice", "binomial");
}

static void exact_is_a_candidate_of_analyze(void **state) {
    static const char *const flags[] = {"--count 3", "--type complex-f32 --in-place", "--type bf16",
                                        "--dist lognormal:0,40 --count 5"};
    for (size_t i = 0; i < RT_LENGTH(flags); i++) {
        const json_t *result =
            result_at(analyze(5, "--algorithm exact --trials 1000 %s", flags[i]), 0);
        assert_text(result, "verdict", "verified");
        assert_between(rt_get_number(result, "max_ulps"), 0.4, 0.5);
    }
}

RUN_SHELL_TESTS(TEST(the_rules_file_gives_the_promised_trees_and_no_others),
                TEST(a_rule_carries_its_algorithms_fan_out),
                TEST(an_audit_is_tuned_on_its_own_rows),
                TEST(the_default_stays_unless_something_is_gained),
                TEST(unsound_and_changing_algorithms_are_never_picked),
                TEST(exact_is_a_candidate_of_analyze),
                TEST(exact_comes_with_its_command_and_no_idle_file), TEST(a_wrong_study_is_refused),
                TEST(each_row_is_run_with_its_own_root))
