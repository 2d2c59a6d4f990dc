#include "compare/audits.h"

#include "compare/divergence.h"
#include "compare/restart.h"
#include "compare/tallies.h"

static bool all_agree(const rt_measured_pairs *pairs) {
    for (size_t i = 0; i < pairs->count; i++)
        if (pairs->items[i].differs)
            return false;
    return true;
}

/* The first release's audits have no stacks. They know only plain sums, which are
 * MPI_SUM in single and double precision. */
static bool is_of_first_release(const rt_audit_result *audit) {
    return audit->results.count > 0 && audit->results.items[0].call.stack.count == 0;
}

/* A run's floating-point calls, sampled or not. At different rank counts, a site that only one run
 * has is left out. So is a regrouped site, at any rank counts. */
static double count_calls(const rt_pairing *pairing, const rt_sampled_sites *sites,
                          bool only_plain_sums) {
    double calls = 0;
    for (size_t i = 0; i < sites->count; i++) {
        const rt_audited_site *site = sites->items[i].audited;
        rt_number_type number = rt_number_type_of(site);
        bool is_floating_point = number < RT_NUMBER_I8;
        bool is_plain = rt_number_has_format(number) && !site->user_op;
        if (is_floating_point && (is_plain || !only_plain_sums) && !sites->items[i].is_regrouped &&
            (sites->items[i].partner || pairing->same_rank_count))
            calls += (double)site->calls;
    }
    return calls;
}

/* If one run turns out to be a restart of the other, this pairs and measures the calls anew. */
static rt_status try_restart(rt_pairing *pairing, rt_measured_pairs *pairs,
                             rt_audit_comparison *comparison) {
    const rt_sampled_site *evidence;
    RT_TRY(rt_align_restart(pairing, &evidence));
    if (!evidence)
        return RT_OK;
    uint64_t skipped = evidence->shift > 0 ? (uint64_t)evidence->shift : -(uint64_t)evidence->shift;
    comparison->restart = evidence->shift > 0 ? RT_B_REPEATS_A : RT_A_REPEATS_B;
    comparison->restart_site = evidence->audited->call.name;
    comparison->document.restart_call = skipped + 1;
    return rt_measure_pairs(pairing, pairs);
}

static bool has_floating_point_site(const rt_audit_result *audit) {
    for (size_t i = 0; i < audit->results.count; i++)
        if (rt_number_type_of(&audit->results.items[i]) < RT_NUMBER_I8)
            return true;
    return false;
}

/* With no pair of calls, "the same" would be an empty claim, unless there was nothing to pair. */
static rt_status require_nothing_to_pair(const rt_audit_result *a, const rt_audit_result *b,
                                         const rt_audit_comparison *comparison) {
    bool has_no_site = !has_floating_point_site(a) && !has_floating_point_site(b);
    bool has_no_sum =
        comparison->same_rank_count && comparison->calls_of_a + comparison->calls_of_b == 0;
    RT_REQUIRE(a->ignored_sites == 0, "--ignore leaves no call to compare");
    RT_REQUIRE(has_no_site || has_no_sum,
               "the audits share no sampled call, so they cannot be compared; are they of one "
               "program%s?",
               is_of_first_release(a) || is_of_first_release(b) ? ", on the same ranks" : "");
    return RT_OK;
}

rt_status rt_compare_audits(const rt_audit_result *a, const rt_audit_result *b,
                            const rt_yardstick *yardstick, rt_audit_comparison *comparison) {
    RT_SCOPED_PAIRING pairing = {0};
    RT_SCOPED_PAIRS pairs = {0};
    RT_TRY(rt_pair_audits(a, b, &pairing));
    bool only_plain_sums = is_of_first_release(a) || is_of_first_release(b);
    comparison->ranks_of_a = rt_rank_count_of(a);
    comparison->ranks_of_b = rt_rank_count_of(b);
    comparison->same_rank_count = pairing.same_rank_count;
    comparison->calls_of_a = count_calls(&pairing, &pairing.a, only_plain_sums);
    comparison->calls_of_b = count_calls(&pairing, &pairing.b, only_plain_sums);

    RT_TRY(rt_measure_pairs(&pairing, &pairs));
    if (pairs.count == 0 || !all_agree(&pairs))
        RT_TRY(try_restart(&pairing, &pairs, comparison));
    if (pairs.count == 0)
        RT_TRY(require_nothing_to_pair(a, b, comparison));

    comparison->lengths_differ =
        comparison->restart == RT_NO_RESTART && comparison->calls_of_a != comparison->calls_of_b;
    comparison->document.ignored_sites = a->ignored_sites;
    comparison->gaps = (rt_comparison_gaps){.unexamined_calls = rt_unexamined_calls(a),
                                            .shortfall_of_a = rt_audit_shortfall(a),
                                            .shortfall_of_b = rt_audit_shortfall(b)};
    RT_TRY(rt_tally_pairs(&pairing, &pairs, comparison));
    return rt_judge_divergence(&pairing, yardstick, comparison);
}
