/* What becomes of a user's rules files. The expected readings follow the source of Open MPI 4.1.4
 * and 5.0.7. */
#include "support/shell.h"

#include "settings/rules_check.h"

#define RING_FROM_1024 "# a comment\n1\n2\n1\n4\n2\n0 0 0 0\n1024 4 0 0\n"
#define HAN_PASSES_FROM_1024 "1\nallreduce\n1\n2\n1\n1\n2\n0 han @simple\n1024 tuned\n"

static const rt_mpi_release v4 = {RT_OPEN_MPI, 4, 1, 4};
static const rt_mpi_release v5 = {RT_OPEN_MPI, 5, 0, 7};

static rt_call_range allreduces(int ranks, int first, int last) {
    return (rt_call_range){{.format = RT_F64, .ranks = ranks, .count = first},
                           {.format = RT_F64, .ranks = ranks, .count = last}};
}

static size_t line_for(const char *text, rt_call_range calls) {
    rt_rules_reading reading = rt_read_tuned_rules(text, v5, &calls);
    assert_string_equal(reading.mistake.text, "");
    return reading.line;
}

static void the_rule_of_a_call_is_found(void **state) {
    static const char fenced[] = "1 2 3\n1 1 0 0 0 0\n4 1 0 3 0 0\n5 1 0 0 0 0";
    assert_int_equal(line_for(RING_FROM_1024, allreduces(4, 127, 127)), 0);
    assert_int_equal(line_for(RING_FROM_1024, allreduces(4, 128, 128)), 8);
    assert_int_equal(line_for(RING_FROM_1024, allreduces(2, 1, 128)), 8);
    assert_int_equal(line_for("1 2 1 1 2\n0 4 0 0\n16 0 0 0", allreduces(2, 2, 9)), 0);
    for (int ranks = 3; ranks <= 5; ranks++)
        assert_int_equal(line_for(fenced, allreduces(ranks, 1, 1)), ranks == 4 ? 3 : 0);
    assert_int_equal(line_for("1 11 1 1 1 0 4 0 0", allreduces(2, 1, 1)), 0);
    assert_int_equal(
        line_for("rule-file-version-2\n1 2 1 1 2\n0 0 0 0 9\n8 4 0 0", allreduces(2, 1, 1)), 4);
}

static void mistakes_are_placed(void **state) {
    static const char *const cases[][2] = {
        {"", "it ends where the number of collectives should follow"},
        {"1 2 1 1 2\n0 3 0 0\n", "it ends where a rule should follow"},
        {"1 2 1 1 999999999999\n0 3 0", "it ends where a rule's segment size should follow"},
        {"1 2 1 1 1\n8 3 0 0", "on line 2, the first rule for a rank count must start at 0 bytes"},
        {"1\n22 1", "on line 2, no collective has the number 22"},
        {"1 2 1 1 1 0 -3 0 0", "on line 1, a rule's algorithm is negative"},
        {"{\"rule_file_version\": 3}", "it is JSON, which needs Open MPI 6"},
        {"rule-file-version-2\n0",
         "on line 1, rule-file-version needs Open MPI 4.1.8, 5.0.7 or later"}};
    rt_call_range calls = allreduces(2, 1, 1);
    for (size_t i = 0; i < RT_LENGTH(cases); i++)
        assert_string_equal(rt_read_tuned_rules(cases[i][0], v4, &calls).mistake.text, cases[i][1]);
    assert_string_equal(rt_read_han_rules("1 allreduce 1 2 1 1 1\n0 3", v5, &calls).mistake.text,
                        "on line 2, '3' is not a component");
}

/* The only warning, or "". */
static rt_phrase warning_on(rt_rules_question question, const char *tuned, const char *han) {
    static rt_rules_file files[RT_RULES_KINDS];
    RT_SCOPED_TEXTS warnings = {0};
    RT_SCOPED_TEXTS notes = {0};
    files[RT_TUNED_RULES] = (rt_rules_file){"t", "name", "switch", true, true};
    files[RT_HAN_RULES] = (rt_rules_file){"h", "name", "switch", true, true};
    write_text("t", tuned);
    write_text("h", han ? han : "");
    if (!han)
        files[RT_HAN_RULES].path[0] = '\0';
    question.files = files;
    rt_check_rules_files(&question, &warnings, &notes);
    assert_in_range(warnings.count, 0, 1);
    return rt_phrase_of("%s", warnings.count > 0 ? warnings.items[0] : "");
}

static void what_overrules_a_file_is_named(void **state) {
    rt_rules_question q = {.release = v5, .calls = allreduces(4, 128, 128), .component = "han"};
    assert_contains(warning_on(q, RING_FROM_1024, NULL).text, "t is overruled: Open MPI's han");
    assert_string_equal(warning_on(q, RING_FROM_1024, HAN_PASSES_FROM_1024).text, "");
    q.component = "tuned";
    assert_contains(warning_on(q, RING_FROM_1024, HAN_PASSES_FROM_1024).text,
                    "h is idle: it is for Open MPI's han component, but tuned serves");
    q.forced_variable = "forcing";
    assert_contains(warning_on(q, RING_FROM_1024, NULL).text, "t is overruled by forcing");
    q.release = v4;
    assert_contains(warning_on(q, RING_FROM_1024, NULL).text, "t overrules forcing");
    q.calls = allreduces(4, 1, 127);
    assert_contains(warning_on(q, RING_FROM_1024, NULL).text,
                    "t is idle: it chooses nothing for allreduce of 8 to 1016 bytes on 4 ranks.");
    q.calls.shortest.collective = q.calls.longest.collective = RT_IALLREDUCE;
    assert_contains(warning_on(q, RING_FROM_1024, NULL).text,
                    "nonblocking call such as iallreduce");
}

RUN_SHELL_TESTS(TEST(the_rule_of_a_call_is_found), TEST(mistakes_are_placed),
                TEST(what_overrules_a_file_is_named))
