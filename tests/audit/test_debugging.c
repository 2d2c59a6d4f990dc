/* Other tools still work beside the audit. languages/test_debugging.c has the tests that need
 * AddressSanitizer, valgrind or Fortran. */
#include "support/shell.h"

#define AUDIT "$(echo $BUILD/lib*/libroundtree-audit.so)"
#define TOOL "$BUILD/tests/libnext_tool.so"

/* The tool and the audit must each see both sums, and only once. */
static void assert_both_see_every_sum(const char *preloads, const char *next_name) {
    assert_string_equal(run(0,
                            "rm -f both; $MPIRUN -n 2 env ROUNDTREE_OUTPUT=both LD_PRELOAD=%s "
                            "NEXT_NAME=%s fortran_host start north in_c north by_tail_call north "
                            "finish north",
                            preloads, next_name)
                            .out,
                        "the tool saw C\nnorth 2\nthe tool saw Fortran\nnorth 2\n");
    const json_t *document = run_json(0, "roundtree report both");
    double calls = 0;
    RT_EACH (site, rt_get(document, "results")) {
        assert_number(site, "sampled", rt_get_number(site, "calls"));
        calls += rt_get_number(site, "calls");
    }
    assert_same_bits(calls, 2);
    assert_string_equal(dump(rt_get(document, "not_audited")), "[]");
}

static const char *const next_names[] = {"MPI_Allreduce", "PMPI_Allreduce", "mpi_allreduce_",
                                         "pmpi_allreduce_"};

static void a_tool_behind_the_audit_hides_no_sum(void **state) {
    for (size_t i = 0; i < RT_LENGTH(next_names); i++)
        assert_both_see_every_sum(AUDIT ":" TOOL, next_names[i]);
}

static void a_tool_ahead_of_the_audit_hides_no_sum(void **state) {
    for (size_t i = 0; i < RT_LENGTH(next_names); i++)
        assert_both_see_every_sum(TOOL ":" AUDIT, next_names[i]);
}

/* In a sanitized build the audit brings the sanitizer into printenv, whose leaks are not ours. */
static void the_users_sanitizer_options_have_the_last_word(void **state) {
    assert_string_equal(
        run(0, "ASAN_OPTIONS=detect_leaks=0 roundtree audit -- printenv ASAN_OPTIONS").out,
        "verify_asan_link_order=0:detect_leaks=0\n");
}

RUN_SHELL_TESTS(TEST(a_tool_behind_the_audit_hides_no_sum),
                TEST(a_tool_ahead_of_the_audit_hides_no_sum),
                TEST(the_users_sanitizer_options_have_the_last_word))
