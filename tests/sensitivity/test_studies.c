/* `sensitivity` on a job whose culprits are known. */
#include "sensitivity/studies.h"

#define NO_MPI "--launch 'env ASAN_OPTIONS=detect_leaks=0:verify_asan_link_order=0' "
#define ANSWER "--watch 'answer = (.*)' "

static void each_value_gets_its_verdict_and_the_culprits_are_found(void **state) {
    json_t *document = study(1, 4,
                             "--runs 2 --locate " ANSWER
                             "--watch 'mass = (.*)' --watch 'time = (.*)' -- planted_job two");
    assert_text(result_at(document, 0), "verdict", "sensitive");
    assert_between(rt_get_number(result_at(document, 0), "stable_digits"), 2, 6);
    assert_text(result_at(document, 1), "verdict", "unaffected");
    assert_number(result_at(document, 1), "stable_digits", 7);
    assert_text(result_at(document, 2), "verdict", "varies-anyway");
    assert_int_equal(json_array_size(rt_get(document, "culprits")), 2);
    assert_contains(dump(rt_get(item_of(document, "culprits", 0), "stack")), "main_culprit");
    assert_contains(dump(rt_get(item_of(document, "culprits", 1), "stack")), "lesser_culprit");
    assert_true(json_is_true(rt_get(document, "cured")));
    /* Five runs and up to six repeats; for each of two culprits among 37 sites, six and a witness;
     * and the cure's three.
     */
    assert_between(rt_get_number(document, "runs"), 5 + 2, 5 + 6 + 2 * (6 + 1) + 3);
    assert_contains(run(0, "roundtree report study.json --html -").out, "<circle");
}

static void without_patterns_every_number_is_compared(void **state) {
    json_t *document = study(0, 4, "--runs 1 --tolerance 0.1 -- planted_job one '$(touch made) *'");
    assert_number(document, "sensitive_values", 1);
    assert_text(result_at(document, 0), "name", "answer (line 3)");
    assert_true(json_is_true(rt_get(result_at(document, 0), "within_tolerance")));
    assert_text(result_named(document, "time (line 7)"), "verdict", "varies-anyway");
    assert_contains(run(0, "test ! -e made && cat %s/stdout",
                        rt_get_text(item_of(document, "run_log", 3), "folder"))
                        .out,
                    "<$(touch made) *>");
}

static void two_ranks_tell_nothing_but_can_stand_for_more(void **state) {
    assert_contains(rt_get_text(study(1, 2, "--runs 1 " ANSWER "-- planted_job one"), "conclusion"),
                    "2 ranks have only one order");
    json_t *document = study(1, 2,
                             "--runs 3 --at-ranks 10000 --watch 'full = (.*)' --watch 'cells = "
                             "(.*)' -- planted_job mass");
    /* A chain of n steps up to s errs by about u·s·√(νn/3), with ν near 0.19. */
    assert_between(rt_get_number(result_at(document, 0), "relative_move") /
                       (0x1p-53 * sqrt(0.19 * 10000 / 3)),
                   0.2, 5);
    assert_text(result_at(document, 1), "verdict", "unaffected");
}

static void a_failure_or_a_hang_is_a_finding_that_repeats(void **state) {
    const json_t *failure =
        item_of(study(1, 4, "--runs 1 " ANSWER "-- planted_job abort"), "failures", 0);
    assert_number(failure, "status", 7);
    run(7, "%s", rt_get_text(failure, "command"));
    const json_t *hang =
        item_of(study(1, 4, "--runs 1 --timeout 8 " ANSWER "-- planted_job hang"), "failures", 0);
    assert_true(json_is_true(rt_get(hang, "hung")));
    assert_number(hang, "seed", 1);
}

/* The launcher interrupts the study as the third run starts, once. */
static void an_interrupted_study_goes_on_and_a_finished_one_does_not(void **state) {
    write_text("launch", "echo >>launched; if [ $(wc -l <launched) = 3 ]; then kill $PPID; exec "
                         "sleep 60; fi; $MPIRUN -n 2 \"$@\" >result");
    static const char command[] = "roundtree sensitivity --run-dir runs --runs 1 --launch 'bash "
                                  "launch' --watch-file result " ANSWER "-- planted_job one";
    assert_contains(run(3, "%s", command).err, "interrupted");
    run(0, "rm runs/inputs runs/*/files"); /* as the first release with studies left it */
    assert_contains(run(1, "%s", command).err, "run 2 of 4: plain, made before");
    assert_string_equal(run(0, "wc -l <launched").out, "4\n"); /* 2 ranks need no shuffle */
    assert_contains(run(1, "%s", command).err, "goes to runs.1");
}

static void mistakes_end_it_at_once(void **state) {
    static const char *const cases[][2] = {
        {"needs --launch", "-- true"},
        {"needs brackets", "--launch env --watch E -- true"},
        {"needs --fresh", "--launch env --jobs 2 -- true"},
        {"must be WORDS=", "--launch env --tolerance-for energy -- true"},
        {"--before 'false' ended with status 1", "--launch env --before false -- true"},
        {"holds 'mass'", NO_MPI "--tolerance-for mass=1 -- echo energy 1"},
        {"cannot run no-launcher", "--launch no-launcher -- true"},
        {"ended with status 1", NO_MPI "-- false"},
        {"left no audit", NO_MPI "-- echo 1"},
        {"matches no number", NO_MPI "--watch 'E (.*)' -- echo 1"},
        {"did not write it", NO_MPI "--watch-file launch -- true"},
    };
    write_text("launch", "");
    for (size_t i = 0; i < RT_LENGTH(cases); i++)
        assert_contains(run(2, "roundtree sensitivity %s", cases[i][1]).err, cases[i][0]);
}

RUN_SHELL_TESTS(TEST(each_value_gets_its_verdict_and_the_culprits_are_found),
                TEST(without_patterns_every_number_is_compared),
                TEST(two_ranks_tell_nothing_but_can_stand_for_more),
                TEST(a_failure_or_a_hang_is_a_finding_that_repeats),
                TEST(an_interrupted_study_goes_on_and_a_finished_one_does_not),
                TEST(mistakes_end_it_at_once))
