/* Why a site lost accuracy, and what would help.
 *
 * A site is judged by its RMS error against the RMS of its sums. Its worst sum would not do: among
 * enough healthy dot products one cancels by chance, and more sampling would find it. */
#include "result/audit.h"

#include "model/accuracy.h"

#include <inttypes.h>

/* In units of roundoff. Up to here a site loses under one digit, as rounding over many ranks does.
 */
#define ORDINARY_ERROR 8.0
#define LEAST_ERROR_OF_A_POOR_TREE 0.8
#define CANCELLING_CONDITION 10.0
#define RISKY_CONDITION 1e4
#define CLEARLY_BETTER 1.5

static rt_phrase example_of(const rt_example_sum *sum) {
    return rt_phrase_of("at call %" PRIu64
                        " it is %.3g, off by %.3g, from terms that total %.3g in size",
                        sum->call, sum->computed, sum->error, sum->terms);
}

static rt_phrase sighting_of(const rt_first_not_finite *first) {
    rt_phrase where = first->in == RT_IN_INPUT
                          ? rt_phrase_of("the input of rank %" PRIu64, first->rank)
                          : rt_phrase_of("the result");
    return rt_phrase_of("%s %s at call %" PRIu64 ", in %s.",
                        first->value == RT_NAN ? "NaN" : "Infinity",
                        first->in_sample ? "was first seen in a sample," : "first appears",
                        first->call, where.text);
}

static rt_cause diagnose_not_finite(const rt_audit_result *audit, const rt_audited_site *site,
                                    rt_phrase *advice) {
    const rt_first_not_finite *first = site->first_not_finite;
    bool came_in = first->in == RT_IN_INPUT;
    bool may_have_come_in = audit->missing_ranks.count > 0 || site->user_op;
    *advice = sighting_of(first);
    rt_phrase_append(
        advice, " %s",
        came_in            ? "It came into the reduction, so look at how that rank makes its input."
        : may_have_come_in ? "No input that was seen had one."
                           : "Its inputs were finite, so the sum overflowed; scale the terms.");
    if (site->first_nan)
        rt_phrase_append(advice, " %s", sighting_of(site->first_nan).text);
    bool is_infinity_alone = came_in && first->value == RT_INFINITY && !site->first_nan;
    if (is_infinity_alone && site->overflowed_sums > 0 && site->faulty_sum) {
        rt_phrase_append(
            advice, " But the inputs of call %" PRIu64 " were finite, and that sum overflowed.",
            site->faulty_sum->call);
        return RT_CAUSE_OVERFLOW;
    }
    if (is_infinity_alone) {
        rt_phrase_append(advice,
                         " That is fine if the program means it. No sampled call overflowed.");
        return RT_CAUSE_INFINITE_INPUT;
    }
    return came_in || may_have_come_in ? RT_CAUSE_NOT_FINITE_INPUT : RT_CAUSE_OVERFLOW;
}

/* RT_CAUSE_NONE if there is no fault. */
static rt_cause diagnose_fault(const rt_audit_result *audit, rt_audited_site *site,
                               rt_phrase *advice) {
    const rt_example_sum *sum = site->faulty_sum;
    if (site->unexplained_sums > 0 && sum) {
        site->recovered.verdict = RT_WRONG_RESULT;
        *advice = rt_phrase_of(
            "Call %" PRIu64 " gave %.17g where the exact sum is %.17g, an error of %.3g that no "
            "order of additions explains. Suspect the MPI library, or a buffer that the "
            "program changed during the call.",
            sum->call, sum->computed, sum->exact, sum->error);
        return RT_CAUSE_WRONG_RESULT;
    }
    if (site->ranks_agree == RT_NO) {
        if (rt_is_chosen(site->recovered.verdict))
            site->recovered.verdict = RT_RANK_DEPENDENT;
        *advice = rt_phrase_of(
            "Ranks received different bits from one allreduce, so branches on it can diverge. %s",
            site->user_op ? "Check that the op commutes to the last bit."
                          : "Choose another algorithm.");
        return RT_CAUSE_DISAGREEMENT;
    }
    if (site->overflowed_sums > 0 && sum && rt_number_type_of(site) >= RT_NUMBER_I8) {
        *advice = rt_phrase_of("The sum of call %" PRIu64
                               " is %.0f, which does not fit %s, so the job got %.0f. "
                               "Use a wider type, or --ignore it if it is meant to wrap.",
                               sum->call, sum->exact, site->type, sum->computed);
        return RT_CAUSE_OVERFLOW;
    }
    return site->first_not_finite ? diagnose_not_finite(audit, site, advice) : RT_CAUSE_NONE;
}

/* A balanced tree can do better by luck, so there must be rows enough, and this tree must be
 * taller. */
static bool has_a_poor_tree(const rt_audited_site *site) {
    return site->recorded_rows >= RT_LEAST_ROWS &&
           site->recorded_rms >
               CLEARLY_BETTER * fmin(site->recursive_doubling_rms, site->binomial_rms) &&
           site->recovered.forest.mean.height > ceil(log2((double)site->leaves));
}

static rt_cause diagnose_loss(const rt_audited_site *site, rt_phrase *advice) {
    const rt_number_info *type = &rt_number_types[rt_number_type_of(site)];
    double error = ldexp(site->relative_rms, type->precision);
    rt_phrase loss = rt_phrase_of("%.1f of its %.0f digits", site->typical_digits_lost,
                                  type->precision * log10(2));
    if (error > ORDINARY_ERROR && site->typical_condition > CANCELLING_CONDITION &&
        site->worst_sum) {
        *advice = rt_phrase_of(
            "The ranks' terms cancel, which typically costs %s: %s. If those digits matter, "
            "use an exact sum or another formula.",
            loss.text, example_of(site->worst_sum).text);
        return RT_CAUSE_CANCELLATION;
    }
    if (error > LEAST_ERROR_OF_A_POOR_TREE && has_a_poor_tree(site)) {
        *advice = rt_phrase_of("A balanced tree would have cut its RMS error from %.2e to %.2e; "
                               "roundtree-mpi tune chooses one.",
                               site->recorded_rms,
                               fmin(site->recursive_doubling_rms, site->binomial_rms));
        return RT_CAUSE_POOR_TREE;
    }
    if (error > ORDINARY_ERROR) {
        *advice = rt_phrase_of(
            "Rounding errors pile up over its ranks and typically cost %s; an exact sum or a "
            "wider type would help.",
            loss.text);
        return RT_CAUSE_ACCUMULATION;
    }
    if (site->zero_sum) {
        *advice = rt_phrase_of("%" PRIu64 " sampled sum%s to within the rounding of the terms: %s. "
                               "That is fine if zero is expected.",
                               site->zero_sums, site->zero_sums == 1 ? " cancels" : "s cancel",
                               example_of(site->zero_sum).text);
        return RT_CAUSE_ZERO;
    }
    *advice = site->max_abs_error > 0
                  ? rt_phrase_of("Its RMS error is %.1e of its sums.", site->relative_rms)
                  : rt_phrase_of("Every sampled sum was exact.");
    if (site->typical_condition > RISKY_CONDITION)
        rt_phrase_append(advice,
                         " But its terms cancel, so another order could cost up to %.0f digits.",
                         log10(site->typical_condition));
    return site->max_abs_error > 0 ? RT_CAUSE_ROUNDING : RT_CAUSE_NONE;
}

static rt_cause diagnose_finite_sums(const rt_audited_site *site, rt_phrase *advice) {
    if (site->flushed_sums > 0) {
        *advice = rt_phrase_of("Tiny sums were flushed to zero, as under -ffast-math. Scale the "
                               "terms, or use a wider type.");
        return RT_CAUSE_UNDERFLOW;
    }
    if (site->sampled == 0) {
        bool is_empty = site->counts.count == 1 && site->counts.items[0].count == 0;
        *advice = rt_phrase_of(is_empty ? "Its calls have no elements."
                                        : "No call was sampled by all of its ranks.");
        return is_empty ? RT_CAUSE_NONE : RT_CAUSE_UNSAMPLED;
    }
    if (site->user_op && isnan(site->max_ulps)) {
        *advice = rt_phrase_of("Its op is the program's own, and was not seen to be a plain sum, "
                               "so its errors are not known.");
        return RT_CAUSE_NOT_JUDGED;
    }
    return diagnose_loss(site, advice);
}

void rt_diagnose_site(const rt_audit_result *audit, rt_audited_site *result) {
    rt_phrase advice = {""};
    rt_phrase of_finite_sums;
    rt_cause cause = diagnose_finite_sums(result, &of_finite_sums);
    result->cause = diagnose_fault(audit, result, &advice);
    if (result->cause == RT_CAUSE_NONE ||
        (result->cause == RT_CAUSE_INFINITE_INPUT && rt_is_loss(cause))) {
        result->cause = cause;
        advice =
            rt_phrase_of("%s%s%s", of_finite_sums.text, advice.text[0] ? " " : "", advice.text);
    }
    rt_set_text(&result->advice, advice.text);
}
