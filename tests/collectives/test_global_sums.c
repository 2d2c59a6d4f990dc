/* Exact global sums on whichever library this is built for, and what an audit says of them. */
#include "support/shell.h"

static void they_match_mpfr(void **state) {
    assert_contains(run(0, "$MPIRUN -n 7 global_checks").err, "[  PASSED  ] 4 test(s).");
}

static void every_form_matches_mpfr(void **state) {
    assert_contains(run(0, "$MPIRUN -n 8 term_checks").err, "[  PASSED  ] 4 test(s).");
}

static void every_iterate_is_the_same_on_any_rank_count(void **state) {
    assert_solves_alike("example_cg");
}

static void an_audit_counts_them_as_exact(void **state) {
    json_t *document = audit(3, "-- example_cg");
    assert_contains(rt_get_text(document, "conclusion"),
                    "201 calls of roundtree's exact sums need no check");
    assert_int_equal(json_array_size(rt_get(document, "unexamined")), 0);
}

RUN_SHELL_TESTS(TEST(they_match_mpfr), TEST(every_iterate_is_the_same_on_any_rank_count),
                TEST(an_audit_counts_them_as_exact), TEST(every_form_matches_mpfr))
