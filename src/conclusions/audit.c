#include "conclusions/audit.h"

#include <inttypes.h>

/* The audit's sites, without the trivial ones and those that are listed as not examined. */
typedef struct tally {
    size_t sites, faults, losses, caveats, unsampled;
    size_t of_cause[RT_CAUSES];
    size_t trivial; /* these are not among `sites` */
    const rt_audited_site *first_fault, *first_loss;
    double calls, calls_sampled;
    bool has_error; /* some sampled sum was not exact */
} tally;

static bool has_error(const rt_audited_site *site) {
    /* An audit of the first release has no relative errors. */
    bool lacks_relative = isnan(site->relative_rms) && !site->zero_sum;
    return (lacks_relative ? site->max_abs_error : site->relative_rms) > 0;
}

static void count_site(const rt_audited_site *site, tally *t) {
    switch (rt_cause_info_of(site->cause)->class) {
    case RT_CLASS_FAULT:
        if (t->faults++ == 0)
            t->first_fault = site;
        break;
    case RT_CLASS_LOSS:
        if (t->losses++ == 0)
            t->first_loss = site;
        break;
    case RT_CLASS_CAVEAT: t->caveats++; break;
    case RT_CLASS_UNEXAMINED: return;
    case RT_CLASS_UNSAMPLED: t->unsampled++; break;
    case RT_CLASS_HEALTHY: break;
    }
    t->sites++;
    if (rt_is_chosen(site->cause))
        t->of_cause[site->cause]++;
    t->calls += (double)site->calls;
    t->calls_sampled += (double)site->calls_sampled;
    t->has_error |= has_error(site);
}

static tally count_sites(const rt_audit_result *audit) {
    tally t = {0};
    for (size_t i = 0; i < audit->results.count; i++)
        if (rt_is_trivial_site(&audit->results.items[i]))
            t.trivial++;
        else
            count_site(&audit->results.items[i], &t);
    return t;
}

static uint64_t exact_calls(const rt_audit_result *audit) {
    for (size_t i = 0; i < audit->not_audited.count; i++)
        if (audit->not_audited.items[i].reason == RT_EXACT_ALREADY)
            return audit->not_audited.items[i].calls;
    return 0;
}

static rt_phrase subject_of(const rt_audited_site *site) {
    enum { LONGEST_NAME = 110 };
    return site->call.name && strlen(site->call.name) <= LONGEST_NAME
               ? rt_phrase_of("%s", site->call.name)
               : rt_phrase_of("site %" PRIu64, site->site);
}

static rt_phrase finding_of(const rt_audit_result *audit, tally c) {
    const rt_audited_site *worst = c.faults ? c.first_fault : c.first_loss;
    rt_phrase sites = rt_phrase_of("%zu site%s", c.sites, rt_plural(c.sites));
    if (c.faults > 0)
        return rt_phrase_of("There is a fault at %zu of %s, first of all %s at %s.", c.faults,
                            sites.text, rt_cause_names[worst->cause], subject_of(worst).text);
    if (worst) {
        rt_phrase sentence =
            rt_phrase_of("No fault was seen, but %zu of %s lost accuracy. The worst is %s",
                         c.losses, sites.text, subject_of(worst).text);
        if (worst->typical_digits_lost >= 0.05)
            rt_phrase_append(&sentence, ", typically by %.1f digits", worst->typical_digits_lost);
        rt_phrase_append(&sentence, "; the cause is %s.", rt_cause_names[worst->cause]);
        return sentence;
    }
    if (c.sites == 0)
        return rt_phrase_of(
            c.trivial ? "Every audited sum was on one rank, where nothing is added: 0 ulps."
            : audit->ignored_sites ? "No audited sum is left."
            : exact_calls(audit)
                ? "The job made no sum that could be audited, beside its exact ones."
                : "The job made no floating-point sum that could be audited.");
    if (c.unsampled == c.sites)
        return rt_phrase_of("No call was sampled on all of its ranks, so no error is known.");
    rt_phrase scope = rt_phrase_of("%.0f of %.0f call%s at %s", c.calls_sampled, c.calls,
                                   c.calls == 1 ? "" : "s", sites.text);
    if (!c.has_error && c.caveats == 0)
        return rt_phrase_of("Every sampled sum was exact, with 0 ulps of error, in %s.",
                            scope.text);
    return rt_phrase_of("No site lost more than ordinary rounding, in samples of %s.", scope.text);
}

static void append_unexamined(const rt_audit_result *audit, tally c, rt_phrase *sentence) {
    double calls = rt_unexamined_calls(audit);
    rt_phrase kinds = {""};
    bool listed[RT_SKIP_REASONS] = {0};
    for (size_t i = 0; i < audit->unexamined.count; i++) {
        rt_skip_reason kind = audit->unexamined.items[i].kind;
        if (rt_is_chosen(kind) && !listed[kind])
            rt_phrase_list(&kinds, rt_skip_reason_names[kind]);
        if (rt_is_chosen(kind))
            listed[kind] = true;
    }
    if (calls > 0)
        rt_phrase_append(
            sentence,
            " Not examined: %.0f of the %.0f calls that may add floating-point numbers (%.60s).",
            calls, calls + c.calls, kinds.text);
}

rt_phrase rt_replacement_sentence(const rt_audit_result *audit) {
    const rt_job_summary *job = audit->environment;
    if (!job || !job->replace)
        return (rt_phrase){""};
    if (isnan(audit->replaced_calls))
        return rt_phrase_of("Blocking allreduce and reduce sums were replaced by %.64s.",
                            job->replace);
    rt_phrase sentence = rt_phrase_of("%.0f call%s replaced by %.64s", audit->replaced_calls,
                                      audit->replaced_calls == 1 ? " was" : "s were", job->replace);
    if (job->otherwise)
        rt_phrase_append(&sentence, " or %.64s", job->otherwise);
    rt_phrase_append(&sentence, ", and %.0f that may add floating-point numbers %s not",
                     audit->unreplaced_calls, audit->unreplaced_calls == 1 ? "was" : "were");
    rt_phrase_append(&sentence, "%s.",
                     job->only.count == 0        ? ""
                     : audit->replaced_calls > 0 ? ", under --only"
                                                 : ": --only matched no sum");
    return sentence;
}

void rt_conclude_audit(rt_audit_result *audit) {
    tally c = count_sites(audit);
    rt_phrase sentence = finding_of(audit, c);
    for (size_t cause = 0; cause < RT_CAUSES; cause++) {
        const char *clause = rt_cause_info_of((rt_cause)cause)->clause;
        if (clause && c.of_cause[cause] > 0)
            rt_phrase_append(&sentence, " At %zu site%s, %s.", c.of_cause[cause],
                             rt_plural(c.of_cause[cause]), clause);
    }
    if (c.unsampled > 0 && c.unsampled < c.sites)
        rt_phrase_append(&sentence, " Nothing is known of %zu unsampled site%s.", c.unsampled,
                         rt_plural(c.unsampled));
    if (rt_audit_shortfall(audit))
        rt_phrase_append(&sentence, " The audit is incomplete: %s", rt_audit_shortfall(audit));
    if (audit->missing_ranks.count > 0)
        rt_phrase_append(&sentence, " (%.80s)", rt_ranges_phrase(&audit->missing_ranks).text);
    rt_phrase_append(&sentence, "%s", rt_audit_shortfall(audit) ? "." : "");
    rt_phrase scope = {""};
    if (rt_replacement_sentence(audit).text[0])
        rt_phrase_append(&scope, " %s", rt_replacement_sentence(audit).text);
    if (exact_calls(audit) > 0)
        rt_phrase_append(&scope, " %" PRIu64 " call%s of roundtree's exact sums need%s no check.",
                         exact_calls(audit), rt_plural(exact_calls(audit)),
                         exact_calls(audit) == 1 ? "s" : "");
    append_unexamined(audit, c, &scope);
    if (audit->ignored_sites > 0)
        rt_phrase_append(&scope, " --ignore leaves out %" PRIu64 " site%s.", audit->ignored_sites,
                         rt_plural(audit->ignored_sites));
    rt_phrase_append(&scope, " The ranks' own loops and point-to-point sums are out of sight%s.",
                     audit->environment && audit->environment->mpi4py
                         ? ", and so are mpi4py's lower-case reductions of objects"
                         : "");
    char whole[2 * sizeof sentence.text];
    snprintf(whole, sizeof whole, "%s%s", sentence.text, scope.text);
    rt_set_text(&audit->conclusion, whole);
}
