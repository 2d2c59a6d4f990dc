/* Comparing audits whose calls are made up here, so that no job has to run. */
#include "support/support.h"

#include "compare/audits.h"
#include "conclusions/diff.h"

#define SCOPED_AUDIT(name, rank_count)                                                             \
    RT_SCOPED_RECORD(rt_audit_result, name);                                                       \
    start_audit(&(name), rank_count)

static void start_audit(rt_audit_result *audit, uint64_t ranks) {
    assert_ok(RT_NEW_RECORD(rt_job_summary, audit->environment));
    audit->environment->ranks = ranks;
    audit->complete = RT_YES;
}

/* Adds a site that sums one number in each second, and returns its results in turn. `inputs` stands
 * for the ranks' terms. */
static void add_site(rt_audit_result *audit, const char *function, size_t calls,
                     const double *inputs, const double *results) {
    rt_audited_site *site;
    assert_ok(RT_APPEND_RECORD(rt_audited_site, audit->results, site));
    rt_set_text(&site->call.name, function);
    rt_set_text(&site->call.innermost.function, function);
    rt_set_text(&site->call.innermost.file, "job.c");
    site->call.innermost.line = (double)audit->results.count;
    site->collective = RT_ALLREDUCE;
    site->calls = calls;
    site->leaves = audit->environment->ranks;
    for (size_t i = 0; i < calls; i++) {
        rt_phrase line = rt_phrase_of(
            "%zu %zu000000000 %zx 0 0 %llx %llx %llx 1 0 %.17g %.17g 0", i + 1, i + 1,
            100 * audit->results.count + i, (unsigned long long)rt_comparable_bits(inputs[i]),
            (unsigned long long)rt_comparable_bits(results[i]),
            (unsigned long long)rt_comparable_bits(results[i]), results[i], results[i]);
        rt_add_text(&site->call_digests, line.text);
    }
}

static const double steady[] = {1, 2, 4, 8, 16, 32};
static const double drifting[] = {1, 2, 5, 8, 32, 32};

static void the_first_difference_and_the_largest_are_found(void **state) {
    SCOPED_AUDIT(a, 4);
    SCOPED_AUDIT(b, 4);
    RT_SCOPED_AUDIT_COMPARISON(comparison);
    add_site(&a, "dot", 6, steady, steady);
    add_site(&b, "dot", 6, steady, drifting);
    assert_ok(rt_compare_audits(&a, &b, NULL, &comparison));
    assert_true(rt_audits_differ(&comparison));
    const rt_diverging_site *site = &comparison.document.sites.items[0];
    assert_int_equal(site->first_call, 3);
    assert_int_equal(site->differs_in, RT_DIFFERS_IN_RESULT);
    assert_int_equal(site->calls_differing, 2);
    assert_same_bits(site->first_difference, 0.2);
    assert_same_bits(site->largest_difference, 0.5);
    assert_same_bits(site->largest_at_call, 5);
}

static void other_rank_counts_compare_results_alone(void **state) {
    SCOPED_AUDIT(a, 4);
    SCOPED_AUDIT(b, 8);
    RT_SCOPED_AUDIT_COMPARISON(comparison);
    add_site(&a, "dot", 6, steady, steady);
    add_site(&b, "dot", 6, drifting, steady);
    assert_ok(rt_compare_audits(&a, &b, NULL, &comparison));
    assert_false(rt_audits_differ(&comparison));
    assert_int_equal(comparison.document.calls_compared, 6);
}

static void a_restart_is_paired_with_the_end(void **state) {
    SCOPED_AUDIT(a, 4);
    SCOPED_AUDIT(b, 4);
    RT_SCOPED_AUDIT_COMPARISON(comparison);
    add_site(&a, "dot", 6, steady, steady);
    add_site(&b, "dot", 4, steady + 2, steady + 2);
    assert_ok(rt_compare_audits(&a, &b, NULL, &comparison));
    assert_false(rt_audits_differ(&comparison));
    assert_int_equal(comparison.restart, RT_B_REPEATS_A);
    assert_int_equal(comparison.document.restart_call, 3);
    assert_same_bits(comparison.gaps.unpaired_calls, 2);
}

static void a_timer_gets_a_pattern_to_ignore(void **state) {
    SCOPED_AUDIT(a, 4);
    SCOPED_AUDIT(b, 4);
    RT_SCOPED_AUDIT_COMPARISON(comparison);
    add_site(&a, "dot", 6, steady, steady);
    add_site(&b, "dot", 6, steady, steady);
    add_site(&a, "read_timer", 1, steady, steady);
    add_site(&b, "read_timer", 1, steady + 1, steady + 1);
    assert_ok(rt_compare_audits(&a, &b, NULL, &comparison));
    assert_true(comparison.agrees_after_parting);
    assert_string_equal(rt_command_without_timers("diff", &comparison).text,
                        "diff --ignore read_timer");
}

RUN_TESTS(NULL, NULL, TEST(the_first_difference_and_the_largest_are_found),
          TEST(other_rank_counts_compare_results_alone), TEST(a_restart_is_paired_with_the_end),
          TEST(a_timer_gets_a_pattern_to_ignore))
