/* What the audit sees, on sums whose exact errors are known. */
#include "support/shell.h"

#include "document/result.h"

#define ON_UNUSUAL_LIBRARY(job)                                                                    \
    "-- bash -c 'LD_PRELOAD+=:$BUILD/tests/libunusual_library.so audited_job " job "'"

static void a_planted_error_is_found_placed_and_explained(void **state) {
    json_t *document = audit(4, "-- audited_job planted");
    const json_t *site = result_with(document, "function", "cancelling");
    assert_contains(rt_get_text(site, "file"), "audited_job.c");
    assert_number(
        site, "line",
        strtod(run(0, "grep -n 'planted \\*/' $SOURCE/tests/audit/audited_job.c").out, NULL));
    assert_number(site, "calls", 1);
    assert_number(site, "sampled", 1);
    assert_number(site, "max_abs_error", 1);
    assert_number(site, "max_ulps", 0x1p51);
    assert_number(rt_get(site, "zero_sum"), "terms", 0x1p54);
    assert_text(site, "cause", "zero to within rounding");
    assert_text(site, "verdict", "verified");
    assert_string_equal(rt_first_newick(site), "((0,1),(2,3));");
    assert_number(site, "ring_rms", 2);
    assert_number(site, "best_tree_rms", 0);
    assert_number(result_at(document, 0), "calls", 20);
    assert_number(result_at(document, 0), "max_ulps", 0);
    assert_text(result_at(document, 0), "verdict",
                "unconfirmed"); /* whole numbers fit every tree */
    run(1, "roundtree report last.audit --fail-above-ulps 1e15");
    run(0, "roundtree report last.audit --fail-above-ulps 1e16");
}

static void a_replacement_makes_the_jobs_sums(void **state) {
    assert_string_equal(
        run(0, "$MPIRUN -n 4 roundtree audit --output ring --replace ring -- audited_job planted")
            .out,
        "0x0p+0\n");
    assert_string_equal(rt_first_newick(result_at(run_json(0, "roundtree report ring"), 0)),
                        "(((0,1),2),3);");
    json_t *document = audit(4, "--replace exact -- audited_job planted >sum");
    assert_string_equal(run(0, "cat sum").out, "0x1p+1\n");
    assert_contains(dump(rt_get(document, "notes")),
                    "cannot undo differences in the ranks' local sums");
    const json_t *site =
        result_with(audit(3, "--replace exact -- audited_job blocking"), "collective", "reduce");
    assert_text(site, "shape", "exact");
    assert_text(site, "verdict", "verified");
}

static void assert_site(const json_t *document, const char *collective, double calls,
                        double sampled) {
    const json_t *site = result_with(document, "collective", collective);
    assert_number(site, "calls", calls);
    assert_number(site, "sampled", sampled);
    assert_number(site, "max_abs_error", 1);
    assert_number(site, "max_ulps", 0.5);
    assert_text(site, "cause", "rounding");
}

static void every_blocking_form_is_checked(void **state) {
    json_t *document = audit(3, "--sample all -- audited_job blocking");
    assert_site(document, "reduce", 1, 40);
    assert_site(document, "reduce_scatter", 1, 7 + 37 + 67);
    assert_site(document, "reduce_scatter_block", 1, 120);
    assert_site(document, "scan", 1, 40);
    assert_site(document, "exscan", 1, 40);
    assert_site(document, "allreduce", 1, 1);
    assert_text(result_with(document, "collective", "allreduce"), "type", "complex-f32");
    /* A tie rounds alike in every tree, but two terms have only one. */
    RT_EACH (site, rt_get(document, "results"))
        assert_text(site, "verdict",
                    rt_text_is(site, "collective", "exscan") ? "verified" : "unconfirmed");
}

static void nonblocking_and_persistent_forms_are_checked(void **state) {
    json_t *document = audit(2, "-- audited_job later");
    assert_site(document, "ireduce", 8, 8);
    assert_site(document, "iallreduce", 5, 5);
    if (strstr(rt_get_text(rt_get(document, "environment"), "mpi_library"), "MPICH"))
        assert_number(result_with(document, "collective", "scan"), "max_ulps", 0.5);
}

static void communicators_and_threads_are_told_apart(void **state) {
    json_t *document = audit(3, "-- audited_job communicators");
    assert_site(document, "iallreduce", 2, 2);
    const json_t *without_rank_0 = result_with(document, "collective", "allreduce");
    assert_number(without_rank_0, "leaves", 2);
    assert_number(without_rank_0, "sampled", 3);
    assert_number(without_rank_0, "max_abs_error", 2);
    assert_text(without_rank_0, "verdict", "verified");
    assert_site(audit(2, "--sample all -- audited_job threads"), "allreduce", 300, 300);
}

static void ranks_may_come_from_different_lines(void **state) {
    json_t *document = audit(3, "-- audited_job branches");
    assert_int_equal(json_array_size(rt_get(document, "results")), 1);
    assert_site(document, "reduce", 1, 1);
    assert_int_equal(json_array_size(rt_get(result_at(document, 0), "other_locations")), 1);
    document = audit(3, "-- env POISON=1 audited_job branches");
    assert_int_equal(json_array_size(rt_get(document, "results")), 1);
    assert_text(result_at(document, 0), "cause", "NaN or infinity");
    assert_number(rt_get(result_at(document, 0), "first_not_finite"), "rank", 1);
}

static void short_lived_communicators_are_sampled_throughout(void **state) {
    for (int nonblocking = 0; nonblocking < 2; nonblocking++) {
        const json_t *site = result_at(audit(2, "-- audited_job fleeting %d", nonblocking), 0);
        assert_between(rt_get_number(site, "sampled"), 330, 450); /* 128·(1 + ln(1000/128)) = 391 */
        assert_number(site, "max_abs_error", 1);
        assert_text(site, "cause", "overflow");
        assert_number(rt_get(site, "first_not_finite"), "call", 1000);
    }
}

static void flushing_to_zero_is_not_blamed_on_the_library(void **state) {
    assert_text(result_at(audit(2, ON_UNUSUAL_LIBRARY("flushed")), 0), "cause", "underflow");
}

static void the_first_nan_is_caught_between_samples(void **state) {
    const json_t *site = result_at(audit(2, "-- audited_job poisoned"), 0);
    assert_string_equal(dump(rt_get(site, "first_not_finite")),
                        "{\"value\":\"NaN\",\"in\":\"input\",\"rank\":1,\"call\":2500}");
    assert_number(site, "measured_rms", 0);
    run(1, "roundtree report last.audit --fail-above-ulps 100");
}

static double passed(const json_t *document, const char *reason) {
    RT_EACH (entry, rt_get(document, "not_audited"))
        if (rt_text_is(entry, "reason", reason))
            return rt_get_number(entry, "calls");
    return 0;
}

static void what_is_not_audited_is_counted(void **state) {
    json_t *document = audit(2, "-- audited_job unaudited");
    static const char *const once[] = {"type", "derived-type", "intercommunicator", "switched-off"};
    for (size_t i = 0; i < RT_LENGTH(once); i++)
        assert_same_bits(passed(document, once[i]), 1);
    assert_same_bits(passed(document, "op"), 1);
    assert_contains(rt_get_text(document, "conclusion"), "Not examined: 3 of the 4 calls");
    assert_number(document, "derived_type_calls", 2);
    assert_number(document, "non_commutative_calls", 1);
    assert_number(result_at(document, 0), "calls", 1);
    document = audit(2, ON_UNUSUAL_LIBRARY("device"));
    assert_same_bits(passed(document, "device-buffer"), 3);
}

static void the_bounded_sample_covers_the_run_and_a_lone_call(void **state) {
    json_t *document = audit(2, "-- audited_job long 200000");
    const json_t *hot = result_with(document, "collective", "allreduce");
    assert_number(hot, "calls", 200000);
    assert_between(rt_get_number(hot, "sampled"), 800, 1400);
    assert_number(hot, "max_abs_error", 1); /* which only the last tenth of the run has */
    assert_between(rt_get_number(hot, "time_share"), 0.2, 1);
    assert_site(document, "reduce", 1, 1);
    assert_site(audit(2, "-- audited_job crowded"), "reduce", 1, 1);
    assert_site(audit(2, "-- audited_job varied"), "reduce", 1, 1);
}

RUN_SHELL_TESTS(TEST(a_planted_error_is_found_placed_and_explained),
                TEST(a_replacement_makes_the_jobs_sums), TEST(every_blocking_form_is_checked),
                TEST(nonblocking_and_persistent_forms_are_checked),
                TEST(communicators_and_threads_are_told_apart),
                TEST(ranks_may_come_from_different_lines),
                TEST(short_lived_communicators_are_sampled_throughout),
                TEST(flushing_to_zero_is_not_blamed_on_the_library),
                TEST(the_first_nan_is_caught_between_samples), TEST(what_is_not_audited_is_counted),
                TEST(the_bounded_sample_covers_the_run_and_a_lone_call))
