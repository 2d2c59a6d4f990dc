/* The audit must cost a job nothing, whatever goes wrong. */
#include "support/shell.h"

static void results_output_and_status_are_the_programs(void **state) {
    run(0, "$MPIRUN -n 3 audited_job vectors >bare 2>&1; $MPIRUN -n 3 roundtree audit -- "
           "audited_job vectors >audited 2>&1; "
           "grep -q 0x bare && cmp bare audited && test -f roundtree.audit && test ! -e "
           "roundtree.audit.spool");
    run(7, "$MPIRUN -n 2 roundtree audit --output status.audit -- audited_job planted 7");
    assert_number(result_at(audit(2, "-- audited_job fussy"), 1), "calls", 20);
}

static void awkward_programs_neither_hang_nor_trap(void **state) {
    assert_number(result_at(audit(2, "-- audited_job eager"), 0), "max_abs_error", 1);
#ifndef __SANITIZE_ADDRESS__ /* which needs more stack itself */
    assert_number(result_at(audit(1, "-- report_job coroutine"), 0), "sampled", 1);
#endif
    json_t *document = audit(2, "-- audited_job shared-handles");
    assert_number(result_at(document, 0), "max_ulps", 0);
    assert_number(result_at(document, 1), "max_ulps", 0);
    assert_string_equal(
        run(0,
            "$MPIRUN -n 3 roundtree audit --replace exact --output awkward -- audited_job awkward")
            .out,
        "1\n");
}

static void assert_one_warning(outcome o, const char *text) {
    assert_contains(o.out, "0x");
    assert_contains(o.err, text);
    assert_ptr_equal(strchr(o.err, '\n'), o.err + strlen(o.err) - 1);
}

static void an_earlier_audit_is_kept_and_the_umask_holds(void **state) {
    write_text("mine", "precious");
    assert_one_warning(
        run(0, "umask 077; $MPIRUN -n 2 roundtree audit --output mine -- audited_job planted"),
        "goes to mine.1");
    assert_string_equal(run(0, "cat mine; stat -c %%a mine.1").out, "precious600\n");
}

static void a_disk_that_fails_costs_one_warning(void **state) {
    assert_one_warning(
        run(0, "$MPIRUN -n 3 roundtree audit --output no/such/folder -- audited_job planted"),
        "cannot write");
    assert_one_warning(run(0, "$MPIRUN -n 2 roundtree audit --output full -- audited_job fussy 1"),
                       "File too large");
    assert_number(result_at(run_json(0, "roundtree report full"), 1), "calls", 20);
}

static void a_killed_job_still_gives_a_report(void **state) {
    for (int aborted = 0; aborted < 2; aborted++) {
        run(0,
            "rm -rf killed*; ! $MPIRUN -n 4 roundtree audit --output killed -- audited_job killed "
            "%d",
            5 * aborted);
        json_t *document = run_json(0, "roundtree report killed");
        assert_true(json_is_false(rt_get(document, "complete")));
        assert_number(result_with(document, "function", "cancelling"), "max_abs_error", 1);
        assert_number(result_with(document, "function", "sum_of"), "sampled", 20);
    }
    run_refused("not valid JSON", "head -c 900 last.audit >cut; roundtree report cut");
}

static void the_command_keeps_to_itself(void **state) {
    assert_contains(
        run(0, "$MPIRUN -n 1 env LD_PRELOAD=libjansson.so.4 roundtree audit -- printenv LD_PRELOAD")
            .out,
        "libjansson.so.4:/");
    run(0, "mkdir empty; cd empty; $MPIRUN -n 1 roundtree audit -- sh -c 'ls | wc -l' && rmdir "
           "../empty");
    run_refused("cannot run nothing", "$MPIRUN -n 3 roundtree audit -- nothing");
}

static void plain_preloading_and_linking_work_too(void **state) {
    run(0, "$MPIRUN -n 2 env LD_PRELOAD=$(echo $BUILD/lib*/libroundtree-audit.so) "
           "ROUNDTREE_OUTPUT=preloaded "
           "ROUNDTREE_SAMPLE=all audited_job vectors");
    assert_number(result_at(run_json(0, "roundtree report preloaded"), 0), "sampled", 30000);
    run(0, "lib=$(echo $BUILD/lib*/); mpicc$MPI_SUFFIX -D_GNU_SOURCE -s "
           "$SOURCE/tests/audit/audited_job.c -o linked -L$lib "
           "-Wl,-rpath,$lib -lroundtree-audit -lm && $MPIRUN -n 2 env "
           "ROUNDTREE_OUTPUT=linked.audit ./linked branches");
    assert_contains(rt_get_text(result_at(run_json(0, "roundtree report linked.audit"), 0), "name"),
                    "linked+0x");
}

RUN_SHELL_TESTS(TEST(results_output_and_status_are_the_programs),
                TEST(an_earlier_audit_is_kept_and_the_umask_holds),
                TEST(a_disk_that_fails_costs_one_warning),
                TEST(awkward_programs_neither_hang_nor_trap),
                TEST(a_killed_job_still_gives_a_report), TEST(the_command_keeps_to_itself),
                TEST(plain_preloading_and_linking_work_too))
