/* Advice that could harm a job's other reductions. The goals leave time out of the choice. */
#include "support/shell.h"

#include "document/result.h"

#define DYNAMIC "--mca coll_tuned_use_dynamic_rules 1 "
#define LINEAR "--mca coll_tuned_allreduce_algorithm 1 "
#define TUNE "-n 5 roundtree-mpi tune --max-slowdown 1e9%% --rules rules "

/* The last rank's term is huge. The linear algorithm adds it first, and a ring adds it later. */
static json_t *tune_ring(const char *flags) {
    write_text("variances", "1 1 1 1 1e6");
    return run_json(0, "$MPIRUN " DYNAMIC LINEAR TUNE "--algorithm library:ring %s", flags);
}

#define SWEEP "--variances variances --sizes 800 "

static void assert_ring_advised(const json_t *document) {
    assert_text(json_array_get(rt_get(document, "decisions"), 0), "choice", "library:ring");
    run(0, "grep '^800 4 .* # ring' rules");
}

static void assert_ring_withheld(const json_t *document, const char *why) {
    static const char *const advice[] = {"decisions", "commands"};
    const json_t *ring = result_named(document, "library:ring");
    assert_true(json_is_true(rt_get(ring, "withheld")));
    assert_contains(dump(rt_get(ring, "notes")), why);
    assert_contains(rt_get_text(document, "conclusion"), "Keep the default: what does better");
    for (size_t i = 0; i < RT_LENGTH(advice); i++)
        assert_null(strstr(dump(rt_get(document, advice[i])), "ring"));
    run(1, "grep ring rules");
}

static void each_flag_vouches_for_its_own_kind(void **state) {
    json_t *document = tune_ring(SWEEP "--commutative-only");
    assert_ring_withheld(document, "pass --predefined-types-only");
    assert_true(json_is_false(rt_get(result_at(document, 1), "safe_for_derived_types")));
    document = tune_ring(SWEEP "--predefined-types-only");
    assert_ring_withheld(document, "pass --commutative-only");
    assert_true(json_is_false(rt_get(result_at(document, 1), "safe_for_non_commutative_ops")));
    assert_ring_advised(tune_ring(SWEEP "--commutative-only --predefined-types-only"));
}

/* An audit of one site with those terms, and with `keys` for the job as a whole. */
static json_t *tune_audit(const char *keys, const char *flags) {
    json_t *document = run_json(0, "roundtree report $SOURCE/tests/formats/v1/planted.audit");
    RT_OWNED_BY(json_t) *changes = json_loads(keys, 0, NULL);
    json_t *site = json_pack("{ss ss ss si s[{si si}]}", "name", "sum", "collective", "allreduce",
                             "type", "f64", "leaves", 5, "counts", "count", 100, "calls", 1);
    for (int row = 0; row < 2000; row++)
        rt_append(site, "recorded",
                  json_sprintf("%.17g %.17g %.17g %.17g %.17g", random_double(0, 1),
                               random_double(0, 1), random_double(0, 1), random_double(0, 1),
                               random_double(10, 11)));
    json_object_set_new(document, "results", json_pack("[o]", site));
    assert_int_equal(json_object_update(document, changes), 0);
    assert_int_equal(json_dump_file(document, "edited.audit", 0), 0);
    return tune_ring(rt_phrase_of("--workload edited.audit %s", flags).text);
}

#define NO_TYPES "\"derived_type_calls\": 0"

static void only_a_whole_audit_shows_that_a_job_has_none(void **state) {
    assert_ring_advised(tune_audit("{" NO_TYPES "}", ""));
    static const char *const silent[] = {
        "{}", "{" NO_TYPES ", \"complete\": false}",
        "{" NO_TYPES ", \"not_audited\": [{\"reason\": \"hidden-binding\", \"calls\": 1}]}"};
    for (size_t i = 0; i < RT_LENGTH(silent); i++)
        assert_ring_withheld(tune_audit(silent[i], ""), "derived datatypes, and nothing shows");
    assert_ring_advised(tune_audit("{}", "--predefined-types-only"));
}

static void no_flag_overrules_what_an_audit_saw(void **state) {
    assert_ring_withheld(tune_audit("{\"derived_type_calls\": 20}", "--predefined-types-only"),
                         "derived datatypes, and the audit shows");
    assert_ring_withheld(
        tune_audit("{" NO_TYPES ", \"non_commutative_calls\": 1}", "--commutative-only"),
        "non-commutative ops, and the audit shows");
}

/* The library's first tree for `count` doubles, where a site forces the linear algorithm. */
static const char *tree_under(const char *flags, int count) {
    json_t *document = run_json(0,
                                "OMPI_MCA_coll_tuned_allreduce_algorithm=1 $MPIRUN %s "
                                "roundtree-mpi analyze --algorithm library --count %d --trials 1",
                                flags, count);
    return rt_first_newick(result_at(document, 0));
}

static rt_phrase advised_flags(const json_t *document) {
    const char *line = json_string_value(json_array_get(rt_get(document, "commands"), 0));
    const char *flags = rt_after_prefix(line, "mpirun");
    return rt_phrase_of("%.*s", (int)(strlen(flags) - strlen("./app")), flags);
}

#define LINEAR_TREE "(0,(1,(2,(3,4))));"
#define RING_TREE "((((0,1),2),3),4);"

static void the_line_applies_its_rules_despite_a_forced_algorithm(void **state) {
    json_t *document = tune_ring(SWEEP "--commutative-only --predefined-types-only");
    const char *library = rt_get_text(rt_get(document, "environment"), "mpi_library");
    bool file_wins = rt_after_prefix(library, "Open MPI v4");
    assert_string_equal(
        tree_under(DYNAMIC "--mca coll_tuned_dynamic_rules_filename rules -n 5", 100),
        file_wins ? RING_TREE : LINEAR_TREE);
    assert_contains(dump(rt_get(document, "notes")),
                    file_wins ? "The rules file beats it" : "beats the rules file");
    assert_string_equal(tree_under(advised_flags(document).text, 100), RING_TREE);
}

static void the_line_wakes_no_idle_setting(void **state) {
    write_text("variances", "1e6 1 1 1 1");
    json_t *document =
        run_json(0, "$MPIRUN " LINEAR TUNE SWEEP
                    "--algorithm library:basic_linear --commutative-only --predefined-types-only");
    const char *usual = tree_under("-n 5", 1);
    assert_string_not_equal(usual, LINEAR_TREE);
    assert_string_equal(tree_under(DYNAMIC "-n 5", 1), LINEAR_TREE);
    assert_string_equal(tree_under(advised_flags(document).text, 1), usual);
}

RUN_SHELL_TESTS(TEST(the_line_applies_its_rules_despite_a_forced_algorithm),
                TEST(the_line_wakes_no_idle_setting), TEST(each_flag_vouches_for_its_own_kind),
                TEST(only_a_whole_audit_shows_that_a_job_has_none),
                TEST(no_flag_overrules_what_an_audit_saw))
