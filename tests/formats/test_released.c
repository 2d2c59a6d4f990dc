/* Files of every format version must open for ever. Never remake these samples; add a folder. */
#include "support/shell.h"

#include "document/result.h"

#define V1 "$SOURCE/tests/formats/v1/"

static void version_1_results_open(void **state) {
    assert_contains(run(0, "roundtree report " V1 "analyze.json").out,
                    "ring: trees by message size");
    assert_string_equal(
        rt_first_newick(result_at(run_json(0, "roundtree score " V1 "analyze.json"), 0)),
        "((0,1),2);");
    assert_contains(run(0, "roundtree report " V1 "tune.json").out, "Pareto front");
}

static void version_1_traces_open(void **state) {
    const json_t *result = result_at(run_json(0, "roundtree score " V1 "traces"), 0);
    assert_number(result, "distinct_trees", 3);
    assert_string_equal(rt_first_newick(result), "((0,1),2);");
}

static void version_1_audits_and_spools_open(void **state) {
    run(0, "tar -xf " V1 "killed.spool.tar.gz");
    for (int killed = 0; killed < 2; killed++) {
        json_t *document =
            run_json(0, "roundtree report %s", killed ? "killed" : V1 "planted.audit");
        assert_number(result_at(document, (size_t)killed), "max_abs_error", 1);
        assert_number(result_at(document, !killed), "sampled", 20);
    }
    assert_contains(run(0, "roundtree diff killed " V1 "planted.audit").out, "All 21 calls");
    assert_contains(run(0, "roundtree report --check " V1 "planted.audit").out, "cancelling");
    json_t *document = run_json(0, "rm killed.spool/rank-1; roundtree report killed");
    assert_string_equal(dump(rt_get(document, "missing_ranks")), "[[1,1]]");
    run(1, "roundtree report killed --fail-above-ulps 1e99");
}

static void version_2_spools_open(void **state) {
    json_t *document = run_json(
        0, "tar -xf $SOURCE/tests/formats/v2/wrapped.spool.tar.gz; roundtree report wrapped");
    assert_int_equal(json_array_size(rt_get(document, "results")), 3);
    assert_number(result_at(document, 0), "max_abs_error", 0x1p-30);
    assert_number(result_at(document, 0), "sampled", 5);
    assert_true(json_array_size(rt_get(result_at(document, 0), "stack")) >= 4);
}

static void version_3_spools_open(void **state) {
    json_t *document =
        run_json(0, "tar -xf $SOURCE/tests/formats/v3/hung.spool.tar.gz; roundtree report hung");
    assert_text(result_at(document, 0), "datatype", "MPI_DOUBLE");
    assert_number(rt_get(document, "out_of_step"), "step", 3);
    assert_contains(rt_get_text(document, "conclusion"), "Ranks 0, 2 called MPI_Finalize");
}

static void the_first_saved_studies_open(void **state) {
    const char *text = run(0, "roundtree report $SOURCE/tests/formats/v2/study.json").out;
    assert_contains(text, "answer = (.*)");
    assert_contains(text, "sensitive");
    assert_contains(run(0, "roundtree report $SOURCE/tests/formats/v2/study.json --html -").out,
                    "<circle");
}

static void a_cause_of_a_later_release_hides_no_fault(void **state) {
    run(0, "sed '0,/\"cause\": *\"[^\"]*\"/s//\"cause\": \"new\"/; "
           "s/\"cause\": *\"[^n][^\"]*\"/\"cause\": \"overflow\"/; "
           "s/\"cause\": *\"none\"/\"cause\": \"overflow\"/' " V1 "planted.audit >later.audit");
    json_t *document = run_json(0, "roundtree report later.audit --ignore nothing");
    assert_contains(rt_get_text(document, "conclusion"),
                    "There is a fault at 1 of 2 sites, first of all overflow");
}

static void a_cause_of_a_later_release_fails_the_check(void **state) {
    for (int ranks = 1; ranks <= 2; ranks++) {
        run(0,
            "sed 's/\"cause\": *\"none\"/\"cause\": \"new\"/; "
            "s/\"leaves\": *[0-9]*/\"leaves\": %d/' " V1 "planted.audit >later.audit",
            ranks);
        const char *screen = run(1, "roundtree report later.audit --check").out;
        assert_contains(screen, "--check fails: this release does not know the cause at 1 site.");
        assert_contains(screen, "An unknown cause;");
        assert_contains(
            rt_get_text(run_json(0, "roundtree report later.audit --ignore nothing"), "conclusion"),
            "does not know the cause at 1 of");
    }
}

RUN_SHELL_TESTS(TEST(version_1_results_open), TEST(version_1_traces_open),
                TEST(version_1_audits_and_spools_open), TEST(version_2_spools_open),
                TEST(version_3_spools_open), TEST(the_first_saved_studies_open),
                TEST(a_cause_of_a_later_release_hides_no_fault),
                TEST(a_cause_of_a_later_release_fails_the_check))
