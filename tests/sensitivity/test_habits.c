/* `sensitivity` on jobs that restart, write files, read their input and vary by chance. */
#include "sensitivity/studies.h"

static void assert_file(const json_t *document, const char *name, const char *form,
                        const char *verdict) {
    RT_EACH (file, rt_get(document, "files"))
        if (rt_text_is(file, "name", name)) {
            assert_text(file, "compared_by", form);
            assert_text(file, "verdict", verdict);
            return;
        }
    fail_msg("%s is not listed", name);
}

static void a_restart_file_stops_the_study_and_its_advice_cures_that(void **state) {
    json_t *document = study(1, 3, "--runs 1 --watch 'energy (.*)' -- habits_job restart");
    assert_text(document, "verdict", "cannot-tell");
    assert_text(result_at(document, 0), "verdict", "cannot-tell");
    assert_string_equal(dump(rt_get(document, "state_files")), "[\"restart.dat\"]");
    assert_number(document, "runs", 3);
    run(1, "cp -p restart.dat mine; %s", json_string_value(item_of(document, "commands", 0)));
    document =
        run_json(0, "cmp restart.dat mine && test ! restart.dat -nt mine && rm restart.dat && "
                    "roundtree report study.json");
    assert_text(result_at(document, 0), "verdict", "sensitive");
    assert_number(result_at(document, 0), "spread", 1);
}

static void files_are_compared_in_copies_that_keep_their_neighbours(void **state) {
    run(1, "mkdir -p data work && echo 2.5 >data/input && cd work && echo mine >run.log && "
           "roundtree sensitivity --fresh --jobs 2 --runs 1 --json ../study.json "
           "--launch \"$MPIRUN -n 3\" -- habits_job files ../data/input");
    assert_string_equal(run(0, "cd work; cat run.log; ls . roundtree.runs | grep -v '^[0-9]'").out,
                        "mine\n.:\nroundtree.runs\nrun.log\n\nroundtree.runs:\ninputs\nkept\n");
    json_t *document = run_json(0, "roundtree report study.json");
    assert_file(document, "run.log", "numbers", "sensitive");
    assert_file(document, "state.bin", "bytes", "sensitive");
    assert_file(document, "field.npy", "values", "sensitive");
    assert_file(document, "stamped.bin", "bytes", "varies-anyway");
    assert_file(document, "steady.txt", "numbers", "unaffected");
    assert_number(item_of(document, "files", 0), "relative_move", 1.0 / 1000);
    assert_text(result_at(document, 0), "name", "energy (run.log:2)");
    assert_number(result_named(document, "input (steady.txt:1)"), "baseline", 2.5);
    assert_number(document, "values_compared", 3); /* and not the version or the date */
}

/* The script runs on each rank after the job, and has rank 0's line in $out. */
static json_t *study_script(int status, const char *flags, const char *script) {
    write_text("job.sh",
               rt_phrase_of(
                   "out=$(habits_job near-zero | head -n 1); [ -n \"$out\" ] || exit 0; %s", script)
                   .text);
    return study(status, 3, "--runs 1 %s -- sh job.sh", flags);
}

static void results_that_cannot_be_followed_give_no_all_clear(void **state) {
    assert_contains(
        rt_get_text(study_script(1, "", "echo check 1.2345678; echo $out >>results"), "conclusion"),
        "Cannot tell: each run adds its results to results");
    json_t *document = study_script(1, "", "echo check 1.2345678; test -e done || echo $out >done");
    assert_string_equal(dump(rt_get(document, "state_files")), "[\"done\"]");
    run(0, "mkdir $PWD.elsewhere && ln -s $PWD.elsewhere linked");
    document = study_script(1, "--fresh",
                            "test -e linked/state && cat linked/state; echo $out >linked/state");
    assert_contains(rt_get_text(document, "conclusion"), "linked/state");
    assert_null(rt_get(document, "commands")); /* whose `rm` would reach the real file */
    run(0, "rm -r $(readlink linked) linked");
}

static void a_change_that_does_not_repeat_blames_no_sum(void **state) {
    json_t *document = study(1, 3, "--runs 1 --locate --watch 'energy (.*)' -- habits_job flaky");
    assert_text(result_at(document, 0), "verdict", "varies-anyway");
    assert_text(document, "verdict", "cannot-tell");
    assert_int_equal(json_array_size(rt_get(document, "culprits")), 0);
}

static void a_value_near_zero_needs_an_absolute_tolerance(void **state) {
    static const char flags[] = "--runs 1 --tolerance 1e-11 --tolerance-for momentum=0,2e-14";
    json_t *document = study(0, 3, "%s -- habits_job near-zero", flags);
    assert_true(
        json_is_true(rt_get(result_named(document, "momentum (line 2)"), "within_tolerance")));
    assert_true(
        json_is_true(rt_get(result_named(document, "energy (line 1)"), "within_tolerance")));
}

/* The launcher interrupts the study as its second run starts. The study starts with SIGCHLD
 * ignored. */
static void every_run_gets_the_same_input_and_a_changed_one_starts_anew(void **state) {
    static const char command[] =
        "env --ignore-signal=CHLD roundtree sensitivity --run-dir resumed "
        "--runs 1 --json study.json --launch 'bash launch' -- habits_job input";
    write_text("launch", "echo >>launched; if [ $(wc -l <launched) = 2 ]; then kill $PPID; exec "
                         "sleep 60; fi; $MPIRUN -n 3 \"$@\"");
    run(3, "echo 1 >unread; echo 300 | %s", command);
    assert_contains(run(0, "echo 2 >unread; echo 300 | %s", command).err,
                    "unread has changed since the runs in resumed");
    json_t *document = run_json(0, "roundtree report study.json");
    assert_string_equal(dump(rt_get(result_named(document, "total (line 1)"), "values")),
                        "[300,300,300,300]");
    assert_contains(rt_get_text(document, "conclusion"),
                    "does not depend on the order of MPI's reductions at 3 ranks");
}

RUN_SHELL_TESTS(TEST(a_restart_file_stops_the_study_and_its_advice_cures_that),
                TEST(files_are_compared_in_copies_that_keep_their_neighbours),
                TEST(results_that_cannot_be_followed_give_no_all_clear),
                TEST(a_change_that_does_not_repeat_blames_no_sum),
                TEST(a_value_near_zero_needs_an_absolute_tolerance),
                TEST(every_run_gets_the_same_input_and_a_changed_one_starts_anew))
