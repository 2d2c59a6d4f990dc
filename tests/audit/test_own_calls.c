/* While the job runs, a plain audit's own MPI calls make no progress, raise no error and change no
 * handler. surroundings/call_log.h says how they are logged. */
#include "support/shell.h"

/* Each only reads or writes the calling process's own tables. Think twice before you add one: even
 * MPI_Request_get_status makes progress, which can reorder a legal program's messages. */
static const char allowed[] = "PMPI_Comm_get_attr\n"
                              "PMPI_Comm_group\n"
                              "PMPI_Comm_rank\n"
                              "PMPI_Comm_remote_group\n"
                              "PMPI_Comm_set_attr\n"
                              "PMPI_Comm_size\n"
                              "PMPI_Comm_test_inter\n"
                              "PMPI_Group_free\n"
                              "PMPI_Group_size\n"
                              "PMPI_Group_translate_ranks\n"
                              "PMPI_Op_commutative\n"
                              "PMPI_Type_free\n"
                              "PMPI_Type_get_contents\n"
                              "PMPI_Type_get_envelope\n"
                              "PMPI_Type_size\n"
                              "PMPI_Type_size_x\n";

#define LIBRARIES "$BUILD/lib*"

static void log_calls(const char *flags, const char *argument) {
    run(0, "rm -f calls.[01]");
    const json_t *document = audit(2, "%s -- every_call_job %s", flags, argument);
    assert_true(json_is_true(rt_get(document, "complete")));
}

static void assert_none_logged(const char *pattern) {
    assert_string_equal(run(0, "awk '/%s/' calls.[01] | sort -u", pattern).out, "");
}

/* A function's form for large counts is listed under its plain name. */
static void assert_only_allowed_calls(void) {
    write_text("allowed", allowed);
    run(0, "awk '$1 == \"running\" {print $2}' calls.[01] | sed 's/_c$//' | sort -u >made");
    run(0, "grep -qx PMPI_Comm_get_attr made"); /* or the log is not working */
    assert_string_equal(run(0, "sort allowed | comm -23 made -").out, "");
    assert_none_logged("^running.* failed");
}

static void a_running_audit_makes_only_local_calls(void **state) {
    log_calls("", "");
    assert_only_allowed_calls();
    log_calls("--sample all", "threads");
    assert_only_allowed_calls();
}

/* On MPICH, even to get a handler and set it again changes where later errors go. */
static void the_start_leaves_the_programs_handlers_alone(void **state) {
    log_calls("", "");
    run(0, "grep -q '^starting .* predefined' calls.0");
    assert_none_logged("^starting .*[Ee]rrhandler.* predefined");
}

static void the_log_covers_every_import_of_the_recorder(void **state) {
    log_calls("", "");
    assert_string_equal(run(0, "comm -3 <(awk '$1 == \"imported\" {print $2}' calls.0 | sort -u) "
                               "<(nm -D --undefined-only " LIBRARIES
                               "/roundtree/libroundtree-audit-recorder.so | "
                               "awk '$2 ~ /^P?MPIX?_.*[a-z]/ {print $2}' | sort -u)")
                            .out,
                        "");
}

/* MPI_Init is the exception, since a job starts only once. */
static void the_job_makes_every_wrapped_call(void **state) {
    assert_string_equal(
        run(0, "comm -23 <(nm -D --defined-only " LIBRARIES "/libroundtree-audit.so | "
               "awk '$3 ~ /^MPI/ {print $3}' | sort) "
               "<(nm -D --undefined-only $(which every_call_job) | awk '{print $2}' | sort)")
            .out,
        "MPI_Init\n");
}

RUN_SHELL_TESTS(TEST(a_running_audit_makes_only_local_calls),
                TEST(the_start_leaves_the_programs_handlers_alone),
                TEST(the_log_covers_every_import_of_the_recorder),
                TEST(the_job_makes_every_wrapped_call))
