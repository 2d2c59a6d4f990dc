/* Rounding or more? The sums are made up here, with differences whose kind is known by
 * construction.
 */
#include "support/support.h"

#include "audit/analysis/term_looks.h"
#include "compare/audits.h"
#include "conclusions/diff.h"

#include <float.h>

/* One call in both runs. Fields that are left out give a computed scalar of size 1. */
typedef struct sum {
    const char *site;
    double difference; /* over the terms */
    double terms;
    double wait;    /* the seconds since the last sum, beyond a microsecond */
    uint64_t skips; /* unsampled calls of its site before it */
    uint64_t looks, elements;
    bool has_same_inputs, is_only_in_b, is_constant, has_other_members;
} sum;

typedef struct runs {
    rt_audit_result a, b;
    double seconds;
    uint64_t position;
    rt_audit_comparison comparison;
} runs;

static void runs_clear(runs *r) {
    rt_audit_comparison_clear(&r->comparison);
    rt_audit_result_clear(&r->a);
    rt_audit_result_clear(&r->b);
}

static rt_audit_result audit_on(uint64_t ranks) {
    rt_audit_result audit = rt_audit_result_blank();
    assert_ok(RT_NEW_RECORD(rt_job_summary, audit.environment));
    audit.environment->ranks = ranks;
    audit.complete = RT_YES;
    return audit;
}

#define RUNS(name, ranks_of_a, ranks_of_b)                                                         \
    __attribute__((cleanup(runs_clear))) runs name = {                                             \
        audit_on(ranks_of_a), audit_on(ranks_of_b), .comparison.document = rt_diff_result_blank()}

/* A site's function is its name up to any colon, so that several sites can share one. */
static rt_audited_site *site_named(rt_audit_result *audit, const char *name) {
    for (size_t i = 0; i < audit->results.count; i++)
        if (strcmp(audit->results.items[i].call.name, name) == 0)
            return &audit->results.items[i];
    rt_audited_site *site;
    rt_frame *frame;
    assert_ok(RT_APPEND_RECORD(rt_audited_site, audit->results, site));
    assert_ok(RT_APPEND_RECORD(rt_frame, site->call.stack, frame));
    rt_set_text(&site->call.name, name);
    rt_set_text(&site->call.innermost.file, name);
    rt_set_text(&frame->function, rt_phrase_of("%.*s", (int)strcspn(name, ":"), name).text);
    site->call.innermost.line = 1;
    site->collective = RT_ALLREDUCE;
    site->leaves = audit->environment->ranks;
    return site;
}

static void add_to_run(runs *r, rt_audit_result *audit, sum s) {
    rt_audited_site *site = site_named(audit, s.site);
    bool is_b = audit == &r->b;
    double terms = s.terms > 0 ? s.terms : 1;
    site->calls += 1 + s.skips;
    double result = terms * (s.is_constant ? 0.5 : 0.5 + 0.1 * sin((double)site->calls));
    rt_call_digest digest = {.key = r->position,
                             .call = site->calls,
                             .count = s.elements ? s.elements : 1,
                             .seconds = r->seconds,
                             .inputs =
                                 r->position + (is_b && s.difference != 0 && !s.has_same_inputs),
                             .magnitude = is_b && isinf(s.difference) ? INFINITY : result,
                             .terms = terms,
                             .members = is_b && s.has_other_members,
                             .looks = s.looks};
    digest.results = digest.outcome = rt_bits(result) + (is_b && s.difference != 0);
    rt_binned_add(&digest.projection, result);
    if (is_b && isfinite(s.difference))
        rt_binned_add(&digest.projection, s.difference * terms);
    rt_add_text(&site->call_digests, rt_digest_line(&digest).text);
}

static void add(runs *r, sum s) {
    r->seconds += 1e-6 + s.wait;
    r->position += 2;
    if (!s.is_only_in_b)
        add_to_run(r, &r->a, s);
    add_to_run(r, &r->b, s);
}

/* Adds calls whose difference is multiplied by `factor` each time. */
static void add_loop(runs *r, int calls, double factor, sum s) {
    for (int call = 0; call < calls; call++) {
        add(r, s);
        s.difference *= factor;
    }
}

static const rt_divergence *judge_by(runs *r, const rt_yardstick *yardstick) {
    assert_ok(rt_compare_audits(&r->a, &r->b, yardstick, &r->comparison));
    rt_word_audit_comparison(&r->comparison);
    return r->comparison.document.divergence;
}

static const rt_divergence *judge(runs *r) {
    return judge_by(r, NULL);
}

#define assert_reason(divergence, expected)                                                        \
    assert_string_equal(rt_divergence_reason_names[(divergence)->reason],                          \
                        rt_divergence_reason_names[expected])
#define assert_says(r, text) assert_contains((r).comparison.document.conclusion, text)

static void even_growth_is_rounding_however_far_it_goes(void **state) {
    RUNS(r, 2, 4);
    add_loop(&r, 27, sqrt(10), (sum){"energy", .difference = 3e-14});
    const rt_divergence *d = judge(&r);
    assert_int_equal(d->kind, RT_ROUNDING);
    assert_int_equal(d->call, 1);
    assert_true(fabs(d->calls_per_tenfold - 2) < 1e-6);
    assert_says(r, "This is rounding: the difference starts at 3e-14 and grows tenfold every 2 "
                   "calls, to 0.3 of a sum's terms.");
}

static void a_jump_of_any_size_is_named_with_the_call_before_it(void **state) {
    for (int exponent = -12; exponent <= 0; exponent++)
        for (int healthy = 1; healthy < 100; healthy *= 7) {
            RUNS(r, 2, 4);
            if (healthy == 1 && exponent < -10) /* one sum does not show how small rounding is */
                continue;
            add_loop(&r, healthy, 1, (sum){"norm", .difference = 4e-16});
            add_loop(&r, 10, 1.1, (sum){"norm", .difference = 0.8 * pow(10, exponent)});
            const rt_divergence *d = judge(&r);
            assert_reason(d, RT_JUMP);
            assert_int_equal(d->call, healthy + 1);
            assert_int_equal(d->agreed_call, healthy);
            assert_says(r, "a block preconditioner or seeds by rank");
        }
}

static void a_noisy_site_hides_no_jump_at_a_quiet_one(void **state) {
    RUNS(r, 2, 4);
    for (int call = 1; call <= 20; call++) {
        add(&r, (sum){"overlap", .difference = 5e-12});
        add(&r, (sum){"energy", .difference = call < 12 ? 2e-16 : 1e-10});
    }
    assert_string_equal(judge(&r)->site.name, "energy");
    assert_says(r, "Look at what runs between calls 11 and 12.");
}

/* As when a job starts its second stage: a few sums of the set-up see the fault first. */
static void sites_that_slip_through_excuse_no_other(void **state) {
    RUNS(r, 2, 4);
    add(&r, (sum){"setup", .difference = 1e-13});
    add_loop(&r, 12, 1, (sum){"energy", .difference = 1e-15});
    add(&r, (sum){"setup", .difference = 5e-11});
    add_loop(&r, 12, 1, (sum){"energy", .difference = 1e-9});
    assert_reason(judge(&r), RT_JUMP);
    assert_int_equal(r.comparison.document.divergence->call, 13);
}

static void an_inner_sum_may_jump_to_the_others_if_it_comes_back(void **state) {
    for (int comes_back = 0; comes_back <= 1; comes_back++) {
        RUNS(r, 2, 4);
        add_loop(&r, 3, 1, (sum){"residual", .difference = 1e-11});
        add_loop(&r, 10, 1, (sum){"inner", .difference = 1e-15});
        add_loop(&r, 10, 1, (sum){"inner", .difference = 2e-11});
        add_loop(&r, 10, 1, (sum){"inner", .difference = comes_back ? 1e-15 : 2e-11});
        assert_reason(judge(&r), comes_back ? RT_EVEN_GROWTH : RT_JUMP);
    }
}

static void a_rare_sum_shares_the_growth_of_a_frequent_one(void **state) {
    RUNS(r, 2, 4);
    for (int step = 0; step < 90; step++) {
        double difference = 1e-15 * pow(2, RT_MAX(step - 50, 0));
        add(&r, (sum){"thermostat", .difference = difference});
        if (step % 16 == 0)
            add(&r, (sum){"output", .difference = difference});
    }
    assert_reason(judge(&r), RT_EVEN_GROWTH);
}

static void add_solve(runs *r, double difference) {
    for (int step = 0; step < 13; step++)
        add(r, (sum){"residual", difference * pow(10, step), .terms = pow(100, -step)});
}

static void a_converged_solve_hides_no_jump_in_the_next(void **state) {
    RUNS(healthy, 2, 4);
    RUNS(faulty, 2, 4);
    add_solve(&healthy, 1e-15);
    add_solve(&healthy, 3e-15);
    add_solve(&faulty, 1e-15);
    add_loop(&faulty, 5, 1, (sum){"residual", .difference = 1e-8});
    assert_reason(judge(&healthy), RT_EVEN_GROWTH);
    assert_reason(judge(&faulty), RT_JUMP);
    assert_int_equal(faulty.comparison.document.divergence->call, 14);
}

static void terms_that_have_shrunk_before_get_no_new_allowance(void **state) {
    RUNS(r, 2, 4);
    for (int step = 0; step < 10; step++) {
        add(&r, (sum){"newton", .difference = 1e-15});
        add(&r, (sum){"newton", step < 6 ? 1e-9 : 1e-4, .terms = 1e-10});
    }
    assert_reason(judge(&r), RT_JUMP);
    assert_int_equal(r.comparison.document.divergence->call, 14);
}

static void a_converged_solve_excuses_no_wrong_result_after_it(void **state) {
    RUNS(r, 2, 4);
    for (int step = 0; step < 100; step++)
        add(&r, (sum){"residual", fmin(1e-15 * pow(2, step), 0.5), .terms = pow(2, -step)});
    add(&r, (sum){"integral", .difference = 1e-4});
    assert_reason(judge(&r), RT_JUMP);
    assert_string_equal(r.comparison.document.divergence->site.name, "integral");
}

static void a_last_sum_may_differ_by_as_much_as_it_cancels(void **state) {
    static const struct {
        double terms, difference;
        rt_divergence_reason reason;
    } cases[] = {{1e-10, 9e-7, RT_EVEN_GROWTH}, {1e-8, 1e-3, RT_MAY_CANCEL}, {1, 9e-7, RT_JUMP}};
    for (size_t i = 0; i < RT_LENGTH(cases); i++) {
        RUNS(r, 2, 4);
        add_loop(&r, 30, 1, (sum){"dot", .difference = 1e-13});
        add(&r, (sum){"error", cases[i].difference, .terms = cases[i].terms});
        assert_reason(judge(&r), cases[i].reason);
    }
}

static void a_jump_out_of_sight_cannot_be_told(void **state) {
    RUNS(two_sums, 2, 4);
    add(&two_sums, (sum){"energy", .difference = 3e-14});
    add(&two_sums, (sum){"energy", .difference = 3e-3});
    assert_reason(judge(&two_sums), RT_TOO_FEW_SUMS);
    assert_says(two_sums, "more often");

    RUNS(long_silence, 2, 4);
    add_loop(&long_silence, 50, 1, (sum){"minimise", .difference = 3e-14});
    add_loop(&long_silence, 8, -1, (sum){"energy", .difference = 3e-4, .wait = 60});
    assert_reason(judge(&long_silence), RT_TOO_FEW_SUMS);

    RUNS(unsampled, 2, 4);
    add_loop(&unsampled, 50, 1, (sum){"energy", .difference = 3e-16});
    add_loop(&unsampled, 8, -1, (sum){"energy", .difference = 0.1, .skips = 800});
    assert_reason(judge(&unsampled), RT_TOO_FEW_SAMPLES);
    assert_says(unsampled, "--sample all");
}

static void a_difference_that_levels_off_was_not_growing_out_of_sight(void **state) {
    RUNS(r, 2, 4);
    add(&r, (sum){"energy", .difference = 3e-16});
    add_loop(&r, 3, -1, (sum){"energy", .difference = 1e-8, .wait = 60});
    assert_reason(judge(&r), RT_JUMP);
}

static void a_first_sum_is_judged_only_if_a_loop_follows_it(void **state) {
    RUNS(alone, 2, 4);
    RUNS(solver, 2, 4);
    add(&alone, (sum){"norm", .difference = 3e-2, .wait = 1});
    add(&solver, (sum){"norm", .difference = 3e-2, .wait = 1});
    add_loop(&solver, 20, -1, (sum){"dot", .difference = 0.1});
    assert_reason(judge(&alone), RT_TOO_FEW_SUMS);
    assert_reason(judge(&solver), RT_JUMP);
    assert_says(solver, "differ by 0.03 in the first sum that can be compared, call 1 of norm");
}

static void bookkeeping_and_zero_sums_are_set_aside(void **state) {
    RUNS(r, 2, 4);
    add(&r, (sum){"ghosts", 0.5, .looks = RT_LOOKS_ROUND});
    add(&r, (sum){"memory_usage", .difference = 0.5});
    add(&r, (sum){"total_force", 0.7, .terms = 1e-14});
    add_loop(&r, 10, 2, (sum){"energy", .difference = 1e-15});
    add(&r, (sum){"finish:1", 0.3, .looks = RT_LOOKS_LIKE_A_TIMING});
    add(&r, (sum){"finish:2", 0.3, .looks = RT_LOOKS_LIKE_A_TIMING});
    add(&r, (sum){"finish:3", 0.3, .looks = RT_LOOKS_LIKE_A_TIMING});
    add(&r, (sum){"finish:squares", .difference = 0.6});
    const rt_divergence *d = judge(&r);
    assert_int_equal(d->kind, RT_ROUNDING);
    assert_string_equal(d->site.name, "energy");
    assert_int_equal(d->set_aside.count, 7);
    assert_int_equal(d->sums_compared, 10);
    assert_says(r, "That leaves out 7 sites");
}

static void a_wrong_result_is_no_bookkeeping_though_nothing_depends_on_it(void **state) {
    RUNS(printed, 2, 4);
    for (int step = 0; step < 10; step++) {
        add(&printed, (sum){"dot", .difference = 1e-15});
        add(&printed, (sum){"energy", .difference = 0.5});
    }
    assert_int_equal(judge(&printed)->kind, RT_BEYOND_ROUNDING);
    assert_says(printed, "does not feed back");

    RUNS(lost_particle, 2, 4);
    for (int step = 0; step < 10; step++) {
        add(&lost_particle, (sum){"dot", .difference = 1e-15});
        add(&lost_particle, (sum){"count", step < 6 ? 0 : 1e-4, .looks = RT_LOOKS_ROUND});
    }
    assert_reason(judge(&lost_particle), RT_JUMP);

    RUNS(whole_numbers, 2, 4);
    add(&whole_numbers, (sum){"weight", 0.25, .looks = RT_LOOKS_ROUND});
    assert_reason(judge(&whole_numbers), RT_JUMP);
}

static void a_matrix_is_intermediate_only_while_the_work_goes_on_agreeing(void **state) {
    for (int is_constant = 0; is_constant <= 1; is_constant++) {
        RUNS(r, 2, 4);
        for (int step = 0; step < 10; step++) {
            add(&r, (sum){"overlaps", 1, .elements = 64});
            add(&r, (sum){"charge", 1e-15, .is_constant = is_constant});
        }
        assert_reason(judge(&r), is_constant ? RT_JUMP : RT_EVEN_GROWTH);
    }
}

static void sums_over_other_ranks_are_not_compared(void **state) {
    RUNS(r, 4, 4);
    add(&r, (sum){"pool", 0.5, .has_other_members = true});
    add(&r, (sum){.site = "total"});
    assert_int_equal(judge(&r)->kind, RT_SAME_SUMS);
    assert_false(rt_audits_differ(&r.comparison));
    assert_says(r, "Nothing is known of 1 sum over groups of ranks");
}

static void another_number_of_turns_needs_a_difference_that_can_cause_it(void **state) {
    for (int grows = 0; grows <= 1; grows++) {
        RUNS(r, 2, 4);
        add_loop(&r, 14, grows ? 10 : 1, (sum){"dot", .difference = 1e-15});
        add(&r, (sum){"dot", .is_only_in_b = true});
        assert_reason(judge(&r), grows ? RT_EVEN_GROWTH : RT_OTHER_LENGTHS);
    }
}

static void a_result_that_is_not_finite_is_beyond_rounding(void **state) {
    RUNS(r, 2, 4);
    add(&r, (sum){"energy", .difference = 1e-15});
    add(&r, (sum){"energy", .difference = INFINITY});
    assert_reason(judge(&r), RT_JUMP);
    assert_says(r, "only one of them has a finite result");
}

static void equal_rank_counts_tell_the_reduction_from_the_ranks(void **state) {
    RUNS(order, 4, 4);
    RUNS(ranks, 4, 4);
    add(&order, (sum){"dot", 1e-16, .has_same_inputs = true});
    add(&ranks, (sum){"dot", .difference = 1e-16});
    assert_reason(judge(&order), RT_EVEN_GROWTH);
    assert_says(order, "the order of the reduction did it");
    assert_reason(judge(&ranks), RT_EVEN_GROWTH);
    assert_says(ranks, "compiler flags such as FMA, threads");
}

static void rounding_runs_excuse_a_jump_that_they_make_too(void **state) {
    RUNS(r, 4, 2);
    RUNS(shuffled, 4, 4);
    RT_SCOPED_YARDSTICK(yardstick);
    add_loop(&r, 8, 1, (sum){"newton", .difference = 1e-15});
    add_loop(&r, 8, 1, (sum){"newton", .difference = 4e-9});
    add_loop(&shuffled, 8, 1, (sum){"newton", .difference = 2e-16});
    add_loop(&shuffled, 8, 1, (sum){"newton", .difference = 1e-9});
    assert_ok(rt_extend_yardstick(&shuffled.a, &shuffled.b, &yardstick));
    const rt_divergence *d = judge_by(&r, &yardstick);
    assert_reason(d, RT_EVEN_GROWTH);
    assert_true(fabs(d->curve.items[15].rounding[1] / 1e-9 - 1) < 1e-6);
}

static void rounding_runs_convict_even_growth_only_if_they_reached_the_state(void **state) {
    for (int feeds_back = 0; feeds_back <= 1; feeds_back++) {
        RUNS(r, 4, 2);
        RUNS(shuffled, 4, 4);
        RT_SCOPED_YARDSTICK(yardstick);
        add_loop(&r, 12, 10, (sum){"norm", .difference = 3e-16});
        add_loop(&shuffled, 12, 1, (sum){"norm", 2.5e-16, .has_same_inputs = !feeds_back});
        assert_ok(rt_extend_yardstick(&shuffled.a, &shuffled.b, &yardstick));
        const rt_divergence *d = judge_by(&r, &yardstick);
        assert_reason(d, feeds_back ? RT_OUTGROWS_YARDSTICK : RT_EVEN_GROWTH);
        assert_int_equal(d->call, feeds_back ? 6 : 1);
    }
}

/* The rounding runs have not yet moved the terms of `state` when the fault strikes it. */
static void rounding_runs_convict_a_jump_that_would_be_forgiven(void **state) {
    RUNS(r, 4, 2);
    RUNS(shuffled, 4, 4);
    RT_SCOPED_YARDSTICK(yardstick);
    for (int step = 0; step < 20; step++) {
        for (runs *own = &r; own; own = own == &r ? &shuffled : NULL) {
            add(own, (sum){"residual", .difference = 1e-11});
            add(own, (sum){"inner", .difference = 1e-11});
        }
        add(&r, (sum){"state", .difference = step >= 8 && step % 2 == 0 ? 1e-10 : 2e-16});
        add(&shuffled, (sum){"state", 2e-16, .has_same_inputs = true});
    }
    assert_ok(rt_extend_yardstick(&shuffled.a, &shuffled.b, &yardstick));
    assert_reason(judge_by(&r, &yardstick), RT_OUTGROWS_YARDSTICK);
    assert_int_equal(r.comparison.document.divergence->call, 9);
}

static void a_long_curve_is_thinned_but_keeps_the_jump(void **state) {
    RUNS(r, 2, 4);
    add_loop(&r, 1234, 1, (sum){"norm", .difference = 1e-15});
    add_loop(&r, 1000, 1, (sum){"norm", .difference = 1e-7});
    const rt_divergence *d = judge(&r);
    size_t named = 0;
    for (size_t i = 0; i < d->curve.count; i++)
        named += d->curve.items[i].is_named ? d->curve.items[i].call : 0;
    assert_in_range(d->curve.count, 200, 400);
    assert_int_equal(named, 1235);
}

static void terms_are_told_by_their_digits(void **state) {
    assert_int_equal(rt_looks_of_term(2031, DBL_MANT_DIG, 1), RT_LOOKS_ROUND);
    assert_int_equal(rt_looks_of_term(27115936 / 1048576.0, DBL_MANT_DIG, 1), RT_LOOKS_ROUND);
    assert_int_equal(rt_looks_of_term(12.503418207 - 12.5, DBL_MANT_DIG, 13),
                     RT_LOOKS_LIKE_A_TIMING);
    assert_int_equal(rt_looks_of_term(77.503418207, DBL_MANT_DIG, 13), 0);
    int mistaken = 0;
    for (int i = 1; i <= 10000; i++)
        mistaken += (rt_looks_of_term(sqrt(i + 0.3), DBL_MANT_DIG, 0) & RT_LOOKS_ROUND) != 0;
    assert_in_range(mistaken, 0, 2);
}

RUN_TESTS(NULL, NULL, TEST(sites_that_slip_through_excuse_no_other),
          TEST(an_inner_sum_may_jump_to_the_others_if_it_comes_back),
          TEST(a_rare_sum_shares_the_growth_of_a_frequent_one),
          TEST(even_growth_is_rounding_however_far_it_goes),
          TEST(a_jump_of_any_size_is_named_with_the_call_before_it),
          TEST(a_noisy_site_hides_no_jump_at_a_quiet_one),
          TEST(a_converged_solve_hides_no_jump_in_the_next),
          TEST(a_last_sum_may_differ_by_as_much_as_it_cancels),
          TEST(a_jump_out_of_sight_cannot_be_told),
          TEST(a_difference_that_levels_off_was_not_growing_out_of_sight),
          TEST(a_first_sum_is_judged_only_if_a_loop_follows_it),
          TEST(bookkeeping_and_zero_sums_are_set_aside),
          TEST(a_wrong_result_is_no_bookkeeping_though_nothing_depends_on_it),
          TEST(a_matrix_is_intermediate_only_while_the_work_goes_on_agreeing),
          TEST(sums_over_other_ranks_are_not_compared),
          TEST(another_number_of_turns_needs_a_difference_that_can_cause_it),
          TEST(a_result_that_is_not_finite_is_beyond_rounding),
          TEST(equal_rank_counts_tell_the_reduction_from_the_ranks),
          TEST(rounding_runs_excuse_a_jump_that_they_make_too),
          TEST(rounding_runs_convict_even_growth_only_if_they_reached_the_state),
          TEST(a_long_curve_is_thinned_but_keeps_the_jump), TEST(terms_are_told_by_their_digits),
          TEST(a_converged_solve_excuses_no_wrong_result_after_it),
          TEST(terms_that_have_shrunk_before_get_no_new_allowance),
          TEST(rounding_runs_convict_a_jump_that_would_be_forgiven))
