/* --fix-order and --record none. ordered_job.c describes each scene. */
#include "support/shell.h"

/* No load on the machine can make this one run out. */
#define PATIENT "600"

static const json_t *job_of(const json_t *document) {
    return rt_get(document, "environment");
}

static json_t *ordered(const char *timeout, const char *rest) {
    setenv("ROUNDTREE_ORDER_TIMEOUT", timeout, 1);
    return audit(4, "--fix-order %s >printed 2>warned", rest);
}

static void assert_prints(const char *command, const char *expected) {
    assert_string_equal(run(0, "%s", command).out, expected);
}

static void every_form_hands_back_every_kind_by_source(void **state) {
    const json_t *document = ordered(PATIENT, "-- ordered_job every_way");
    assert_prints("uniq -c printed | xargs; cat warned", "16 123\n");
    assert_true(json_is_true(rt_get(job_of(document), "fix_order")));
    assert_null(rt_get(job_of(document), "order_timeouts"));
    /* For each of the 4 kinds, the `any` forms choose twice and the `some` forms once. */
    assert_number(job_of(document), "ordered_waits", 24);
    assert_contains(rt_get_text(document, "conclusion"),
                    "by source rank in 24 calls, and its time-out never ran out.");
}

static void threads_each_get_their_order(void **state) {
    assert_number(job_of(ordered(PATIENT, "-- ordered_job threads")), "ordered_waits", 48);
    assert_prints("uniq -c printed | xargs", "32 123\n");
}

static void a_plain_audit_only_counts(void **state) {
    const json_t *document = audit(4, "-- ordered_job sum >printed");
    assert_prints("cut -d ' ' -f 2 printed", "0\n");
    assert_number(job_of(document), "arrival_waits", 4);
    assert_null(rt_get(job_of(document), "fix_order"));
    assert_null(rt_get(job_of(document), "ordered_waits"));
    assert_null(strstr(rt_get_text(document, "conclusion"), "--fix-order"));
}

static void tests_return_and_nothing_starves_and_errors_come_once(void **state) {
    const json_t *document = ordered(PATIENT, "-- ordered_job polls stream crowd errors bypass");
    assert_prints("cat printed", "12\n12\n"
                                 "12\n"
                                 "300\n"
                                 "12!3 1\n12!3 1\n12!3 1\n12!3 1\n"
                                 "1\n");
    assert_null(rt_get(job_of(document), "order_timeouts"));
}

static void a_test_admits_what_the_program_knows(void **state) {
    assert_number(job_of(ordered(PATIENT, "-- ordered_job cancel")), "order_timeouts", 1);
    assert_prints("cat printed", "11\n");
}

static void a_message_that_needs_a_reply_times_out_in_every_form(void **state) {
    const json_t *document = ordered("0.1", "-- ordered_job each_reply");
    assert_number(job_of(document), "order_timeouts", 4);
    assert_contains(rt_get_text(document, "conclusion"), "its time-out ran out 4 times");
    assert_prints("grep -c 'roundtree: warning: .* 4 times' warned", "1\n");
}

/* Of the 200 replies, the first 4 pay it. Each further one takes 0.12 s of run time to earn. */
static void the_time_out_is_paid_only_a_few_times(void **state) {
    const json_t *job = job_of(ordered("0.2", "-- ordered_job many_replies"));
    double earned = rt_get_number(job, "seconds") / 0.12;
    assert_between(rt_get_number(job, "order_timeouts"), 4, 5 + earned);
}

/* Each step holds a message back for 100 s. The credit is 1200 s, and a step earns 25 s. */
static void waiting_is_limited_only_where_it_costs_time(void **state) {
    assert_null(rt_get(job_of(ordered(PATIENT, "-- ordered_job steps")), "order_timeouts"));
    assert_prints("uniq -c printed | xargs", "60 1\n");
    assert_number(job_of(ordered(PATIENT, "-- ordered_job master")), "order_timeouts", 1);
    assert_prints("uniq -c printed | xargs", "15 1 1 2\n");
}

static outcome unrecorded(const char *rest) {
    run(0, "rm -rf empty; mkdir empty");
    return run(0, "cd empty; $MPIRUN -n 4 roundtree audit --record none %s && ls -A", rest);
}

static void both_cures_work_with_and_without_a_record(void **state) {
    assert_number(ordered(PATIENT, "--replace exact -- ordered_job sum"), "replaced_calls", 1);
    assert_prints("cat printed", "123 1 2\n");
    outcome cured = unrecorded("--fix-order --replace exact -- ordered_job sum");
    assert_string_equal(cured.out, "123 1 2\n");
    assert_string_equal(cured.err, "");
}

static void a_record_changes_no_replaced_sum(void **state) {
    run(0, "flags='--replace shuffle:3 --only by_last_rank --only persist* --otherwise exact'; "
           "set -f; $MPIRUN -n 5 roundtree audit $flags -- replaced_job >recorded && "
           "$MPIRUN -n 5 roundtree audit $flags --record none -- replaced_job | cmp - recorded");
}

/* The time-outs are the last rank's. */
static void without_a_record_one_line_tells_what_was_not_cured(void **state) {
    setenv("ROUNDTREE_ORDER_TIMEOUT", "0.1", 1);
    outcome warned = unrecorded("--fix-order --replace exact -- ordered_job each_reply product");
    assert_string_equal(warned.out, "");
    assert_string_equal(warned.err,
                        "roundtree: warning: the time-out of --fix-order ran out 4 times and "
                        "--replace left 1 call to the library, so a rerun may differ\n");
}

static void mistakes_are_refused(void **state) {
    run_refused("no --output", "$MPIRUN -n 2 roundtree audit --record none --output a -- true");
    run_refused("no --spool", "roundtree audit --record none --spool none -- true");
    run_refused("no --sample", "roundtree audit --record none --sample all -- true");
    run_refused("--check", "roundtree audit --record none --check -- true");
    run_refused("samples, none", "roundtree audit --record nothing -- true");
}

RUN_SHELL_TESTS(
    TEST(every_form_hands_back_every_kind_by_source), TEST(threads_each_get_their_order),
    TEST(a_plain_audit_only_counts), TEST(tests_return_and_nothing_starves_and_errors_come_once),
    TEST(a_test_admits_what_the_program_knows),
    TEST(a_message_that_needs_a_reply_times_out_in_every_form),
    TEST(the_time_out_is_paid_only_a_few_times), TEST(waiting_is_limited_only_where_it_costs_time),
    TEST(both_cures_work_with_and_without_a_record), TEST(a_record_changes_no_replaced_sum),
    TEST(without_a_record_one_line_tells_what_was_not_cured), TEST(mistakes_are_refused))
