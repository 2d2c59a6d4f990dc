/* The test and the advice of each cause in RT_EACH_CAUSE.
 *
 * A test may assume that the tests above it in that table failed. An advice may assume that its
 * test held.
 *
 * A loss is judged by the site's RMS error against the RMS of its sums. Its worst sum would not do:
 * among enough healthy dot products one cancels by chance, and more sampling would find it. */
#include "result/audit.h"

#include "model/accuracy.h"

#include <inttypes.h>

/* Relative errors, in units of the roundoff u. Up to the first, a site loses under one digit, as
 * ordinary rounding over many ranks does. */
#define ORDINARY_ERROR 8.0
#define LEAST_ERROR_OF_A_POOR_TREE 0.8

/* Condition numbers: the terms' summed magnitudes over the magnitude of their sum. */
#define CANCELLING_CONDITION 10.0
#define RISKY_CONDITION 1e4

/* A tree is poor if its RMS error is this many times a balanced tree's. */
#define CLEARLY_WORSE 1.5

static bool has_wrong_result(rt_site_evidence e) {
    return e.site->unexplained_sums > 0 && e.site->faulty_sum;
}

static rt_phrase advise_on_wrong_result(rt_site_evidence e) {
    const rt_example_sum *sum = e.site->faulty_sum;
    return rt_phrase_of(
        "Call %" PRIu64 " gave %.17g where the exact sum is %.17g, an error of %.3g that no "
        "order of additions explains. Suspect a rank that passes another op or datatype, a buffer "
        "that the program changed during the call, or the MPI library.",
        sum->call, sum->computed, sum->exact, sum->error);
}

static void mark_tree_as_wrong(rt_verdict *verdict) {
    *verdict = RT_WRONG_RESULT;
}

/* If a NaN went into a maximum or a minimum, that is the cause, and the disagreement follows. */
static bool has_disagreement(rt_site_evidence e) {
    return e.site->ranks_agree == RT_NO &&
           !(rt_is_extremum_site(e.site) && e.site->first_not_finite);
}

static rt_phrase advise_on_disagreement(rt_site_evidence e) {
    if (rt_is_extremum_site(e.site))
        return rt_phrase_of("Ranks received different results from one allreduce, though no NaN "
                            "was seen. Check that all ranks give it the same op and datatype, and "
                            "that nothing writes to its buffers during the call; otherwise suspect "
                            "the MPI library.");
    return rt_phrase_of(
        "Ranks received different bits from one allreduce, so branches on it can diverge. %s",
        e.site->user_op ? "Check that the op commutes to the last bit."
                        : "Choose another algorithm.");
}

static void mark_tree_as_rank_dependent(rt_verdict *verdict) {
    if (rt_is_chosen(*verdict))
        *verdict = RT_RANK_DEPENDENT;
}

/* Where a site's first NaN or infinity came from. Three causes depend on it. */
typedef enum origin {
    ALL_FINITE,
    INFINITE_INPUT, /* and no NaN followed; healthy solvers use it for "not converged yet" */
    OTHER_INPUT,    /* a NaN came in, or an infinity came in and a NaN followed */
    UNKNOWN_ORIGIN, /* it is in a result, but an unseen rank or the program's op may have made it */
    THE_SUM,        /* it is in a result whose inputs were all finite */
} origin;

static origin origin_of(rt_site_evidence e) {
    const rt_first_not_finite *first = e.site->first_not_finite;
    if (!first)
        return ALL_FINITE;
    if (first->in == RT_IN_INPUT)
        return first->value == RT_INFINITY && !e.site->first_nan ? INFINITE_INPUT : OTHER_INPUT;
    bool may_be_echo = e.lacks_ranks || e.site->user_op || rt_is_extremum_site(e.site);
    return may_be_echo ? UNKNOWN_ORIGIN : THE_SUM;
}

static const char *advice_on_origin(origin source) {
    switch (source) {
    case INFINITE_INPUT:
    case OTHER_INPUT:
        return "It came into the reduction, so look at how that rank makes its input.";
    case UNKNOWN_ORIGIN: return "No input that was seen had one.";
    case THE_SUM: return "Its inputs were finite, so the sum overflowed; scale the terms.";
    case ALL_FINITE: break;
    }
    return "";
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

static bool has_not_finite_input(rt_site_evidence e) {
    return origin_of(e) == OTHER_INPUT || origin_of(e) == UNKNOWN_ORIGIN;
}

/* A sum passes a NaN on to all ranks, but a maximum or a minimum need not. */
static rt_phrase fate_of_nan(const rt_audited_site *site) {
    const rt_first_not_finite *received = site->first_nan_result;
    const char *op = rt_predefined_op_names[site->op];
    if (site->ranks_agree == RT_NO)
        return rt_phrase_of("Ranks then received different results from one call, since %s keeps "
                            "or drops a NaN by the order of the ranks.",
                            op);
    if (!received)
        return rt_phrase_of("No rank was seen to receive it: %s can drop a NaN, so a test of the "
                            "result would not notice.",
                            op);
    return rt_phrase_of("The result was NaN at call %" PRIu64 ", as seen on rank %" PRIu64
                        ", but %s may drop it when it comes from another rank.",
                        received->call, received->rank, op);
}

static rt_phrase advise_on_not_finite(rt_site_evidence e) {
    rt_phrase advice = sighting_of(e.site->first_not_finite);
    if (rt_is_extremum_site(e.site) && origin_of(e) == OTHER_INPUT && e.site->leaves > 1)
        return rt_phrase_of("%s %s Look at how rank %" PRIu64
                            " makes its input, and test for NaN before the call.",
                            advice.text, fate_of_nan(e.site).text, e.site->first_not_finite->rank);
    rt_phrase_append(&advice, " %s", advice_on_origin(origin_of(e)));
    if (e.site->first_nan)
        rt_phrase_append(&advice, " %s", sighting_of(e.site->first_nan).text);
    return advice;
}

static bool sums_integers(const rt_audited_site *site) {
    return rt_number_types[rt_number_type_of(site)].class != RT_FLOATING;
}

static bool has_overflow(rt_site_evidence e) {
    bool in_a_sample = e.site->overflowed_sums > 0 && e.site->faulty_sum;
    return origin_of(e) == THE_SUM ||
           (in_a_sample && (sums_integers(e.site) || origin_of(e) == INFINITE_INPUT));
}

static rt_phrase advise_on_overflow(rt_site_evidence e) {
    const rt_example_sum *sum = e.site->faulty_sum;
    if (sums_integers(e.site) && sum)
        return rt_phrase_of("The sum of call %" PRIu64
                            " is %.0f, which does not fit %s, so the job got %.0f. "
                            "Use a wider type, or --ignore it if it is meant to wrap.",
                            sum->call, sum->exact, e.site->type, sum->computed);
    rt_phrase advice = advise_on_not_finite(e);
    if (origin_of(e) == INFINITE_INPUT && sum)
        rt_phrase_append(
            &advice, " But the inputs of call %" PRIu64 " were finite, and that sum overflowed.",
            sum->call);
    return advice;
}

static bool has_suspect_datatype(rt_site_evidence e) {
    return rt_is_chosen(e.site->buffer_looks_like);
}

static const char *look_of_inputs(const rt_audited_site *site) {
    switch (site->buffer_looks_like) {
    case RT_HOLDS_INTEGERS:
        return "small integers, which it reads as numbers next to zero, unless they are real "
               "numbers that have all but underflowed";
    case RT_HOLDS_FLOATS: return "single precision, of which it reads two numbers as one";
    case RT_HOLDS_DOUBLES: break;
    }
    return sums_integers(site) ? "double precision, which it reads as huge integers"
                               : "double precision, of which it reads each number as two";
}

static rt_phrase advise_on_datatype(rt_site_evidence e) {
    return rt_phrase_of("The call is given %s, but its sampled inputs look like %s. "
                        "Check that the datatype matches how the buffer is declared; if it does "
                        "not, the results are meaningless.",
                        e.site->datatype ? e.site->datatype : e.site->type, look_of_inputs(e.site));
}

static bool has_underflow(rt_site_evidence e) {
    return e.site->flushed_sums > 0;
}

static rt_phrase advise_on_underflow(rt_site_evidence e) {
    (void)e;
    return rt_phrase_of("Tiny sums were flushed to zero, as under -ffast-math. Scale the terms, or "
                        "use a wider type.");
}

/* In units of u. It is NaN if no error was measured, and then none of the three losses applies. */
static double typical_error(const rt_audited_site *site) {
    return ldexp(site->relative_rms, rt_number_types[rt_number_type_of(site)].precision);
}

static rt_phrase typical_loss(const rt_audited_site *site) {
    return rt_phrase_of("%.1f of its %.0f digits", site->typical_digits_lost,
                        rt_number_types[rt_number_type_of(site)].precision * log10(2));
}

static rt_phrase example_of(const rt_example_sum *sum) {
    return rt_phrase_of("at call %" PRIu64
                        " it is %.3g, off by %.3g, from terms that total %.3g in size",
                        sum->call, sum->computed, sum->error, sum->terms);
}

static bool has_cancellation(rt_site_evidence e) {
    return typical_error(e.site) > ORDINARY_ERROR &&
           e.site->typical_condition > CANCELLING_CONDITION && e.site->worst_sum;
}

static rt_phrase advise_on_cancellation(rt_site_evidence e) {
    return rt_phrase_of(
        "The ranks' terms cancel, which typically costs %s: %s. If those digits matter, "
        "use an exact sum or another formula.",
        typical_loss(e.site).text, example_of(e.site->worst_sum).text);
}

static double balanced_rms(const rt_audited_site *site) {
    return fmin(site->recursive_doubling_rms, site->binomial_rms);
}

/* A balanced tree can do better by luck, so there must be enough rows, and the library's tree must
 * really be taller. No tree cures cancellation. */
static bool has_poor_tree(rt_site_evidence e) {
    const rt_audited_site *site = e.site;
    return !has_cancellation(e) && typical_error(site) > LEAST_ERROR_OF_A_POOR_TREE &&
           site->recorded_rows >= RT_LEAST_ROWS &&
           site->recorded_rms > CLEARLY_WORSE * balanced_rms(site) &&
           site->recovered.forest.mean.height > ceil(log2((double)site->leaves));
}

static rt_phrase advise_on_poor_tree(rt_site_evidence e) {
    return rt_phrase_of("A balanced tree would have cut its RMS error from %.2e to %.2e; "
                        "roundtree-mpi tune chooses one.",
                        e.site->recorded_rms, balanced_rms(e.site));
}

static bool has_accumulation(rt_site_evidence e) {
    return typical_error(e.site) > ORDINARY_ERROR && !has_cancellation(e) && !has_poor_tree(e);
}

static rt_phrase advise_on_accumulation(rt_site_evidence e) {
    return rt_phrase_of(
        "Rounding errors pile up over its ranks and typically cost %s; an exact sum or a "
        "wider type would help.",
        typical_loss(e.site).text);
}

static bool has_only_infinite_input(rt_site_evidence e) {
    return origin_of(e) == INFINITE_INPUT;
}

static rt_phrase advise_on_infinite_input(rt_site_evidence e) {
    return rt_phrase_of("%s That is fine if the program means it. No sampled call overflowed.",
                        advise_on_not_finite(e).text);
}

static bool has_zero_sum(rt_site_evidence e) {
    return e.site->zero_sum != NULL;
}

static rt_phrase advise_on_zero_sum(rt_site_evidence e) {
    return rt_phrase_of("%" PRIu64 " sampled sum%s to within the rounding of the terms: %s. "
                        "That is fine if zero is expected.",
                        e.site->zero_sums, e.site->zero_sums == 1 ? " cancels" : "s cancel",
                        example_of(e.site->zero_sum).text);
}

static bool has_selecting_op(rt_site_evidence e) {
    return e.site->op_selects;
}

static rt_phrase advise_on_selecting_op(rt_site_evidence e) {
    (void)e;
    return rt_phrase_of("In every sample the result was one of the inputs, as a maximum is, so "
                        "nothing was rounded.");
}

static bool has_unknown_op(rt_site_evidence e) {
    return e.site->sampled > 0 && e.site->user_op && isnan(e.site->max_ulps);
}

static rt_phrase advise_on_unknown_op(rt_site_evidence e) {
    (void)e;
    return rt_phrase_of("Its op is the program's own, and was not seen to be a plain sum, so its "
                        "errors are not known.");
}

static bool is_unsampled(rt_site_evidence e) {
    bool has_no_elements = e.site->counts.count == 1 && e.site->counts.items[0].count == 0;
    return e.site->sampled == 0 && !has_no_elements;
}

static rt_phrase advise_on_unsampled(rt_site_evidence e) {
    (void)e;
    return rt_phrase_of("No call was sampled by all of its ranks.");
}

/* Terms that cancel are a risk even where this run's order of additions was lucky. */
static rt_phrase with_risk_of_cancellation(rt_phrase advice, const rt_audited_site *site) {
    if (site->typical_condition > RISKY_CONDITION)
        rt_phrase_append(&advice,
                         " But its terms cancel, so another order could cost up to %.0f digits.",
                         log10(site->typical_condition));
    return advice;
}

static bool has_rounding_error(rt_site_evidence e) {
    return e.site->max_abs_error > 0;
}

static rt_phrase advise_on_rounding(rt_site_evidence e) {
    return with_risk_of_cancellation(
        rt_phrase_of("Its RMS error is %.1e of its sums.", e.site->relative_rms), e.site);
}

static bool is_any_site(rt_site_evidence e) {
    (void)e;
    return true;
}

static rt_phrase advise_on_no_error(rt_site_evidence e) {
    if (e.site->sampled == 0)
        return rt_phrase_of("Its calls have no elements.");
    return with_risk_of_cancellation(rt_phrase_of("Every sampled sum was exact."), e.site);
}

/* The last arguments are the advice and then the optional members. */
#define INFO(value, name, class_name, severity_name, test, ...)                                    \
    {.class = RT_CLASS_##class_name,                                                               \
     .severity = RT_SEVERITY_##severity_name,                                                      \
     .applies = (test),                                                                            \
     .advise = __VA_ARGS__},
static const rt_cause_info causes[] = {RT_EACH_CAUSE(INFO)};

_Static_assert(RT_CAUSE_NONE == RT_LENGTH(causes) - 1, "no site would get a cause after this one");

const rt_cause_info *rt_cause_info_of(rt_cause cause) {
    static const rt_cause_info unknown = {
        .class = RT_CLASS_UNKNOWN, .severity = RT_SEVERITY_BY_ERROR, .label = "an unknown cause"};
    return rt_is_chosen(cause) ? &causes[cause] : &unknown;
}

const char *rt_cause_label(rt_cause cause) {
    const char *label = rt_cause_info_of(cause)->label;
    return label ? label : rt_cause_names[cause];
}

void rt_diagnose_site(const rt_audit_result *audit, rt_audited_site *site) {
    const rt_site_evidence evidence = {site, audit->missing_ranks.count > 0};
    const rt_cause_info *cause = causes;
    while (!cause->applies(evidence))
        cause++;
    rt_phrase advice = cause->advise(evidence);
    /* A loss outranks an infinite input, but the user should still hear of that. */
    if (cause->class == RT_CLASS_LOSS && has_only_infinite_input(evidence))
        rt_phrase_append(&advice, " %s", advise_on_infinite_input(evidence).text);
    /* Misread numbers often give a NaN or an overflow, and that advice alone would mislead. */
    if (cause->class == RT_CLASS_FAULT && has_suspect_datatype(evidence))
        advice = rt_phrase_of("%s %s", advise_on_datatype(evidence).text, advice.text);
    if (cause->amend_verdict)
        cause->amend_verdict(&site->recovered.verdict);
    site->cause = (rt_cause)(cause - causes);
    rt_set_text(&site->advice, advice.text);
}
