/* Finding numbers in what a job prints, and words in --launch. */
#include "support/support.h"

#include "sensitivity/printed.h"
#include "sensitivity/shell_words.h"

#define SCOPED_WATCHER __attribute__((cleanup(rt_watcher_clear))) rt_watcher

static rt_reading last_match(const char *pattern, const char *text) {
    SCOPED_WATCHER watcher = {0};
    rt_reading reading = {0};
    assert_ok(rt_watch_pattern(&watcher, pattern));
    assert_ok(rt_watcher_read(&watcher, rt_phrase_of("%s", text).text, &reading));
    return reading;
}

static void numbers_are_read_as_programs_print_them(void **state) {
    static const struct {
        const char *text;
        double value;
        int digits;
    } cases[] = {{"-12.50", -12.5, 4}, {"0.00125e+2", 0.125, 3},
                 {"1.5D-01", 0.15, 2}, {"0.25-100", 0.25e-100, 2},
                 {"94,", 94, 2},       {".5s", 0.5, 1},
                 {"0x1.8p1", 3, 16},   {"-Infinity", -INFINITY, 1}};
    for (size_t i = 0; i < RT_LENGTH(cases); i++) {
        rt_reading reading =
            last_match("E = (.*)", rt_phrase_of("E = 7\nE = %s\nE = none", cases[i].text).text);
        assert_same_bits(reading.value, cases[i].value);
        assert_int_equal(reading.digits, cases[i].digits);
    }
    assert_same_bits(last_match("x=([0-9]+)", "x=1 x=2").value, 2);
    assert_true(last_match("(.*)", "H2O inflow x86_64").is_text);
}

static double move_of_match(const char *pattern, const char *baseline, const char *other) {
    return rt_move_from(last_match(pattern, baseline), last_match(pattern, other)).relative;
}

static void checksums_and_lost_numbers_are_changes(void **state) {
    static const char *const changes[][3] = {
        {"(.*)", "0x3fe3333333333333", "0x3fe3333333333334"},
        {"(.*)", "4603579539098121011", "4603579539098121012"},
        {"(.*)", "9e107d9d372bb682", "9e107d9d372bb683"},
        {"(.*)", "1234e567", "1234e568"},
        {"(.*)", "12ab", "12cd"},
        {"is (.*)", "is converged", "is diverged"},
        {"E = (.*)", "E = 1.5\nE = 1.5", "E = 1.5\nE = *****"},
        {"E = ([0-9.]+)", "E = 1.5\nE = 1.5", "E = 1.5\nE = *****"},
        {"E = ([0-9.]+)", "E = 1.5\nE = 1.5", "E = 1.5\nE = NaN"},
        {"E = (.*)", "E = 1.5", "E = nan"},
        {"E = (.*)", "E = 1.5", "done"},
    };
    for (size_t i = 0; i < RT_LENGTH(changes); i++) {
        assert_same_bits(move_of_match(changes[i][0], changes[i][1], changes[i][1]), 0);
        assert_same_bits(move_of_match(changes[i][0], changes[i][1], changes[i][2]), INFINITY);
    }
    assert_same_bits(move_of_match("E = (.*)", "E = 2\nE = 1.50", "E = 1.5"), 0);
    assert_same_bits(move_of_match("(.*)", "1234567e8", "2469134e8"), 1);
    assert_between(move_of_match("(.*)", "1.00000000000000000001", "1.00000000000000000002"), 1e-21,
                   1e-15);
}

static void dates_versions_and_citations_are_no_results(void **state) {
    static const struct {
        const char *line;
        rt_subject of_last_number;
    } cases[] = {{"started 2024-05-17 10:35:56", RT_INCIDENTAL},
                 {"LAMMPS (29 Sep 2021)", RT_INCIDENTAL},
                 {"code version 8.4", RT_INCIDENTAL},
                 {"J. Comput. Phys. 117, 1 (1995)", RT_INCIDENTAL},
                 {"iterations 2000", RT_RESULT},
                 {"1.25-3.50-4.00", RT_RESULT},
                 {"peak 13.25 MB", RT_MEMORY},
                 {"wall 0.25", RT_NEAR_CLOCK}};
    for (size_t i = 0; i < RT_LENGTH(cases); i++) {
        SCOPED_WATCHER watcher = {0};
        assert_ok(rt_watcher_learn(&watcher, rt_phrase_of("%s", cases[i].line).text));
        assert_int_equal(watcher.values.items[watcher.values.count - 1].subject,
                         cases[i].of_last_number);
    }
}

static size_t value_named(const rt_watcher *watcher, const char *name) {
    for (size_t i = 0; i < watcher->values.count; i++)
        if (strcmp(watcher->values.items[i].name, name) == 0)
            return i;
    fail_msg("no value is named %s", name);
    return 0;
}

static void lines_pair_up_though_they_move_or_multiply(void **state) {
    SCOPED_WATCHER watcher = {0};
    rt_reading readings[32] = {{0}};
    assert_ok(rt_watcher_learn(
        &watcher, (char[]){"rank 0 has 5\nrank 1 has 6\nStep Energy\n 1 2.5\n 2 -3.5\ndone in 2"}));
    assert_ok(rt_watcher_read(
        &watcher,
        (char[]){
            "rank 1 has 6\nrank 0 has 5\nStep Energy\n 1  2.5\n 2 -3.25\n 3 1\nwarning\ndone in 3"},
        readings));
    assert_same_bits(readings[value_named(&watcher, "has (line 1)")].value, 5);
    assert_same_bits(readings[value_named(&watcher, "Energy (line 5)")].value, -3.25);
    assert_same_bits(readings[value_named(&watcher, "done in (line 6)")].value, 3);
    assert_same_bits(readings[value_named(&watcher, "the count of lines like '1 2.5'")].value, 3);
    assert_same_bits(
        readings[value_named(&watcher, "the count of lines that a plain run does not print")].value,
        1);
}

static void a_line_is_found_though_one_of_its_words_changes(void **state) {
    SCOPED_WATCHER watcher = {0};
    rt_reading readings[8] = {{0}};
    assert_ok(rt_watcher_learn(&watcher, (char[]){"in tmpAbc: step 3 energy 2.5"}));
    assert_ok(rt_watcher_read(&watcher, (char[]){"in tmp-7-x: step 3 energy 2.75"}, readings));
    assert_same_bits(readings[value_named(&watcher, "energy (line 1)")].value, 2.75);
}

static void words_split_as_in_a_shell_and_nothing_expands(void **state) {
    __attribute__((cleanup(rt_texts_clear))) rt_texts words = {0};
    assert_ok(rt_split_words(" mpirun  -x 'A=b c' \"it's\" a\\ b '' $HOME;*", &words));
    RT_OWNED char *line = rt_join_words(&words);
    assert_string_equal(line, "mpirun -x 'A=b c' 'it'\\''s' 'a b' '' '$HOME;*'");
    assert_int_equal(rt_split_words("mpirun 'open", &words), RT_BAD_INPUT);
}

RUN_TESTS(NULL, NULL, TEST(numbers_are_read_as_programs_print_them),
          TEST(checksums_and_lost_numbers_are_changes),
          TEST(dates_versions_and_citations_are_no_results),
          TEST(lines_pair_up_though_they_move_or_multiply),
          TEST(a_line_is_found_though_one_of_its_words_changes),
          TEST(words_split_as_in_a_shell_and_nothing_expands))
