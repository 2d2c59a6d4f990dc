#include "conclusions/audit.h"

#include "conclusions/last_steps.h"

#include <inttypes.h>
#include <string.h>

/* A smaller loss would print as 0.0 digits. */
#define LEAST_DIGITS_SHOWN 0.05

/* The audit's sites, without the trivial ones, those that add nothing, and those that are listed as
 * not examined. */
typedef struct tally {
    size_t sites, faults, unknown, suspects, losses, caveats, unsampled;
    size_t of_cause[RT_CAUSES];
    size_t trivial; /* these are not among `sites` */
    const rt_audited_site *first_fault, *first_suspect, *first_loss;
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
    case RT_CLASS_UNKNOWN: t->unknown++; break;
    case RT_CLASS_SUSPECT:
        if (t->suspects++ == 0)
            t->first_suspect = site;
        break;
    case RT_CLASS_LOSS:
        if (t->losses++ == 0)
            t->first_loss = site;
        break;
    case RT_CLASS_CAVEAT: t->caveats++; break;
    case RT_CLASS_NO_SUM:
    case RT_CLASS_UNEXAMINED: return;
    case RT_CLASS_UNSAMPLED: t->unsampled++; break;
    case RT_CLASS_HEALTHY: break;
    }
    t->sites++;
    if (rt_is_chosen(site->cause))
        t->of_cause[site->cause]++;
    if (rt_is_extremum_site(site))
        return;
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

static void conclude_loss(const tally *t, rt_conclusion *conclusion) {
    const rt_audited_site *worst = t->first_loss;
    conclusion->verdict = rt_phrase_of("No fault was seen, but %zu of %zu site%s lost accuracy.",
                                       t->losses, t->sites, rt_plural(t->sites));
    rt_phrase digits = {""};
    if (worst->typical_digits_lost >= LEAST_DIGITS_SHOWN)
        digits = rt_phrase_of(", typically by %.1f digits", worst->typical_digits_lost);
    rt_explain(conclusion, "The worst is %s%s; the cause is %s.", subject_of(worst).text,
               digits.text, rt_cause_names[worst->cause]);
}

static const char *verdict_without_sites(const rt_audit_result *audit, const tally *t) {
    if (t->trivial > 0)
        return "Every audited sum was on one rank, where nothing is added: 0 ulps.";
    if (audit->ignored_sites > 0)
        return "No audited sum is left.";
    if (exact_calls(audit) > 0)
        return "The job made no sum that could be audited, beside its exact ones.";
    return "The job made no floating-point sum that could be audited.";
}

static rt_phrase verdict_without_loss(const tally *t) {
    if (t->unsampled == t->sites)
        return rt_phrase_of("No call was sampled on all of its ranks, so no error is known.");
    rt_phrase scope = rt_phrase_of("%.0f of %.0f call%s at %zu site%s", t->calls_sampled, t->calls,
                                   t->calls == 1 ? "" : "s", t->sites, rt_plural(t->sites));
    if (!t->has_error && t->caveats == 0)
        return rt_phrase_of("Every sampled sum was exact, with 0 ulps of error, in %s.",
                            scope.text);
    return rt_phrase_of("No site lost more than ordinary rounding, in samples of %s.", scope.text);
}

static void set_verdict(const rt_audit_result *audit, const tally *t, rt_conclusion *conclusion) {
    if (t->first_fault)
        conclusion->verdict =
            rt_phrase_of("There is a fault at %zu of %zu site%s, first of all %s at %s.", t->faults,
                         t->sites, rt_plural(t->sites), rt_cause_names[t->first_fault->cause],
                         subject_of(t->first_fault).text);
    else if (t->unknown > 0)
        conclusion->verdict =
            rt_phrase_of("This release of roundtree does not know the cause at %zu of %zu site%s.",
                         t->unknown, t->sites, rt_plural(t->sites));
    else if (t->first_suspect)
        conclusion->verdict = rt_phrase_of(
            "The datatype may not match the buffer at %zu of %zu site%s, first of all at %s.",
            t->suspects, t->sites, rt_plural(t->sites), subject_of(t->first_suspect).text);
    else if (t->first_loss)
        conclude_loss(t, conclusion);
    else if (t->sites == 0)
        conclusion->verdict = rt_phrase_of("%s", verdict_without_sites(audit, t));
    else
        conclusion->verdict = verdict_without_loss(t);
}

static void explain_caveats(const tally *t, rt_conclusion *conclusion) {
    for (size_t cause = 0; cause < RT_CAUSES; cause++) {
        const rt_cause_info *info = rt_cause_info_of((rt_cause)cause);
        size_t sites = t->of_cause[cause];
        if (info->class != RT_CLASS_CAVEAT || sites == 0)
            continue;
        rt_phrase by_name = rt_phrase_of("the cause is %s", rt_cause_names[cause]);
        rt_explain(conclusion, "At %zu site%s, %s.", sites, rt_plural(sites),
                   info->clause ? info->clause : by_name.text);
    }
    if (t->unsampled > 0 && t->unsampled < t->sites)
        rt_explain(conclusion, "Nothing is known of %zu unsampled site%s.", t->unsampled,
                   rt_plural(t->unsampled));
}

static void explain_shortfall(const rt_audit_result *audit, rt_conclusion *conclusion) {
    const char *shortfall = rt_audit_shortfall(audit);
    if (audit->missing_ranks.count > 0)
        rt_explain(conclusion, "The audit is incomplete: %s (%.80s).", shortfall,
                   rt_ranges_phrase(&audit->missing_ranks).text);
    else if (shortfall)
        rt_explain(conclusion, "The audit is incomplete: %s.", shortfall);
}

rt_phrase rt_replacement_sentence(const rt_audit_result *audit) {
    const rt_job_summary *job = audit->environment;
    if (!job || !job->replace)
        return (rt_phrase){""};
    if (isnan(audit->replaced_calls)) /* spools of version 1 do not count them */
        return rt_phrase_of("Blocking allreduce and reduce sums were replaced by %.64s.",
                            job->replace);
    rt_phrase sentence = rt_phrase_of("%.0f call%s replaced by %.64s", audit->replaced_calls,
                                      audit->replaced_calls == 1 ? " was" : "s were", job->replace);
    if (job->otherwise)
        rt_phrase_append(&sentence, " or %.64s", job->otherwise);
    rt_phrase_append(&sentence, ", and %.0f that may add floating-point numbers %s not",
                     audit->unreplaced_calls, audit->unreplaced_calls == 1 ? "was" : "were");
    if (job->only.count > 0)
        rt_phrase_append(&sentence, "%s",
                         audit->replaced_calls > 0 ? ", under --only" : ": --only matched no sum");
    rt_phrase_append(&sentence, ".");
    return sentence;
}

rt_phrase rt_order_sentence(const rt_job_summary *job) {
    if (!job || !job->fix_order)
        return (rt_phrase){""};
    if (job->ordered_waits == 0 && job->order_timeouts == 0)
        return rt_phrase_of("--fix-order had nothing to order: no wait or test chose among several "
                            "receives.");
    rt_phrase sentence =
        rt_phrase_of("--fix-order handed back receives by source rank in %" PRIu64 " call%s",
                     job->ordered_waits, rt_plural(job->ordered_waits));
    if (job->order_timeouts == 0)
        rt_phrase_append(&sentence, ", and its time-out never ran out.");
    else
        rt_phrase_append(&sentence,
                         ", but its time-out ran out %" PRIu64 " time%s. Some receives were then "
                         "taken as they arrived, so a rerun may differ.",
                         job->order_timeouts, rt_plural(job->order_timeouts));
    return sentence;
}

/* Such as "derived-type, product", with each reason once. */
static rt_phrase reasons_for_unexamined(const rt_audit_result *audit) {
    rt_phrase reasons = {""};
    bool listed[RT_SKIP_REASONS] = {0};
    for (size_t i = 0; i < audit->unexamined.count; i++) {
        rt_skip_reason reason = audit->unexamined.items[i].kind;
        if (!rt_is_chosen(reason) || listed[reason])
            continue;
        rt_phrase_list(&reasons, rt_skip_reason_names[reason]);
        listed[reason] = true;
    }
    return reasons;
}

/* Whether the job made integer sums, maxima or minima, of which the audit read only a part. */
static bool has_calls_checked_in_part(const rt_audit_result *audit) {
    const rt_job_summary *job = audit->environment;
    if (!job || !job->sample || strcmp(job->sample, "all") == 0)
        return false;
    for (size_t i = 0; i < audit->not_audited.count; i++)
        if (audit->not_audited.items[i].reason == RT_OTHER_OP ||
            audit->not_audited.items[i].reason == RT_OTHER_TYPE)
            return true;
    return false;
}

/* Says which sums the verdict does not cover. */
static void explain_scope(const rt_audit_result *audit, const tally *t, rt_conclusion *conclusion) {
    uint64_t exact = exact_calls(audit);
    double unexamined = rt_unexamined_calls(audit);
    bool uses_mpi4py = audit->environment && audit->environment->mpi4py;
    if (exact > 0)
        rt_explain(conclusion, "%" PRIu64 " call%s of roundtree's exact sums need%s no check.",
                   exact, rt_plural(exact), exact == 1 ? "s" : "");
    if (unexamined > 0)
        rt_explain(
            conclusion,
            "Not examined: %.0f of the %.0f calls that may add floating-point numbers (%.60s).",
            unexamined, unexamined + t->calls, reasons_for_unexamined(audit).text);
    if (audit->ignored_sites > 0)
        rt_explain(conclusion, "--ignore leaves out %" PRIu64 " site%s.", audit->ignored_sites,
                   rt_plural(audit->ignored_sites));
    if (t->faults == 0 && has_calls_checked_in_part(audit))
        rt_explain(conclusion,
                   "Integer overflow, and NaN in a long maximum or minimum, were sought "
                   "only in samples; audit --sample all checks every call.");
    rt_explain(conclusion, "The ranks' own loops and point-to-point sums are out of sight%s.",
               uses_mpi4py ? ", and so are mpi4py's lower-case reductions of objects" : "");
}

rt_conclusion rt_audit_conclusion(const rt_audit_result *audit) {
    rt_conclusion conclusion = {0};
    const tally t = count_sites(audit);
    /* Calls that met the wrong partners make the sites' figures meaningless. */
    if (audit->out_of_step)
        rt_say_out_of_step(audit->out_of_step, &conclusion);
    else
        set_verdict(audit, &t, &conclusion);
    explain_caveats(&t, &conclusion);
    explain_shortfall(audit, &conclusion);
    rt_explain(&conclusion, "%s", rt_replacement_sentence(audit).text);
    rt_explain(&conclusion, "%s", rt_order_sentence(audit->environment).text);
    explain_scope(audit, &t, &conclusion);
    return conclusion;
}

void rt_conclude_audit(rt_audit_result *audit) {
    rt_conclusion conclusion = rt_audit_conclusion(audit);
    rt_set_text(&audit->conclusion, rt_conclusion_text(&conclusion).text);
}

rt_phrase rt_remark_on_changing_results(const rt_audit_result *audit) {
    const tally t = count_sites(audit);
    const rt_job_summary *job = audit->environment;
    if (t.faults + t.unknown + t.suspects + t.losses > 0 || t.sites == t.unsampled ||
        audit->out_of_step)
        return (rt_phrase){""};
    bool may_be_arrival = job && job->arrival_waits > 0 && !job->fix_order;
    return rt_phrase_of(
        "If your results still change, audit two runs that differ: roundtree diff tells rounding "
        "from a bug. If they change with the rank count, use roundtree's global sums, such as "
        "rt_global_sum, in place of each loop and its MPI_Allreduce. If they change from run to "
        "run, try one thread a rank%s.",
        may_be_arrival ? ", and roundtree audit --fix-order" : "");
}

rt_phrase rt_check_remark(const rt_check_gate *gate) {
    if (gate->is_out_of_step)
        return rt_phrase_of("--check fails: the ranks were out of step.");
    if (gate->faults > 0)
        return rt_phrase_of("--check fails: there is a fault at %zu site%s.", gate->faults,
                            rt_plural(gate->faults));
    if (gate->unknown > 0)
        return rt_phrase_of("--check fails: this release does not know the cause at %zu site%s. "
                            "Use the release that made the audit.",
                            gate->unknown, rt_plural(gate->unknown));
    if (gate->shortfall)
        return rt_phrase_of("--check fails: %s.", gate->shortfall);
    if (gate->suspects > 0)
        return rt_phrase_of("--check passes, since a suspect datatype is no proof of a fault. Look "
                            "at %s all the same.",
                            gate->suspects == 1 ? "that site" : "those sites");
    return rt_phrase_of("--check passes.");
}

rt_phrase rt_ulps_remark(const rt_ulps_gate *gate) {
    rt_phrase remark = rt_phrase_of("--fail-above-ulps %g", gate->limit);
    if (gate->failures > 0)
        rt_phrase_append(&remark, " fails at %zu site%s, starting with site %s.", gate->failures,
                         rt_plural(gate->failures), gate->first_sites.text);
    else if (gate->shortfall)
        rt_phrase_append(&remark, " fails%s: %s.",
                         gate->wanted_all ? ", as --sample all was cut short" : "",
                         gate->shortfall);
    else
        rt_phrase_append(&remark, " passes.");
    return remark;
}

static rt_phrase sensitivity_command(const rt_job_summary *job, uint64_t forecast_ranks) {
    enum { LEAST_RANKS = 3 }; /* two terms can be added in only one order */
    rt_phrase line = rt_phrase_of("roundtree sensitivity --launch 'mpirun -n %" PRIu64 "'",
                                  RT_MAX(job->ranks, LEAST_RANKS));
    if (forecast_ranks > 0)
        rt_phrase_append(&line, " --at-ranks %" PRIu64, forecast_ranks);
    rt_phrase_append(&line, " -- PROGRAM");
    return line;
}

void rt_suggest_after_audit(const rt_audit_result *audit, const rt_report_request *request,
                            rt_texts *commands) {
    if (request->has_details || audit->results.count == 0)
        return;
    const rt_audited_site *worst = &audit->results.items[0];
    const rt_job_summary *job = audit->environment;
    rt_add_text(commands, rt_phrase_of("%s --details", request->command_line).text);
    if (rt_cause_info_of(worst->cause)->tune_helps && !rt_is_extremum_site(worst))
        rt_add_text(commands, rt_phrase_of("mpirun -n %" PRIu64 " roundtree-mpi tune --workload %s",
                                           worst->leaves, rt_shell_word(request->audit_path).text)
                                  .text);
    else if (job && !job->replace && !audit->out_of_step && !rt_is_alarming(worst->cause))
        rt_add_text(commands, sensitivity_command(job, request->forecast_ranks).text);
}
