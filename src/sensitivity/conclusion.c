/* What a study says. */
#include "sensitivity/study.h"

#include <inttypes.h>

static rt_phrase variations_of(const rt_sensitivity *s) {
    if (s->at_ranks)
        return rt_phrase_of(
            "%" PRIu64 " draw%s of the errors that are forecast for %s on %" PRIu64 " ranks",
            s->variations, rt_plural(s->variations), rt_forecast_tree_names[s->tree], s->at_ranks);
    return rt_phrase_of("%" PRIu64 " shuffle%s", s->variations, rt_plural(s->variations));
}

static const rt_watched_value *least_stable(const rt_sensitivity_result *result) {
    const rt_watched_value *found = NULL;
    for (const rt_watched_value *v = result->results.items;
         v < RT_END(result->results.items, result->results.count); v++)
        found = v->verdict == RT_SENSITIVE && (!found || v->relative_move > found->relative_move)
                    ? v
                    : found;
    return found;
}

static rt_phrase finding_of(const rt_study *study) {
    const rt_sensitivity *s = study->settings;
    const rt_sensitivity_result *r = study->result;
    const rt_watched_value *worst = least_stable(r);
    const char *noun = s->pattern_count ? "watched value" : "printed number";
    uint64_t steady = r->values_compared - r->varying_values;
    if (worst) {
        rt_phrase sentence = rt_phrase_of(
            "%s %" PRIu64 " of %" PRIu64 " %s%s",
            s->at_ranks ? "Rounding at that scale changes" : "The order of the sums changes",
            r->sensitive_values, r->values_compared, noun, rt_plural(r->values_compared));
        if (worst->within_tolerance)
            rt_phrase_append(&sentence,
                             ", but by %.2g at most, which is within the tolerance of %g.",
                             worst->relative_move, s->tolerance);
        else
            rt_phrase_append(&sentence,
                             ". The least stable is '%.80s', which keeps %" PRIu64
                             " of its %" PRIu64 " printed digit%s.",
                             worst->name, worst->stable_digits, worst->printed_digits,
                             rt_plural(worst->printed_digits));
        return sentence;
    }
    if (r->failures.count > 0)
        return rt_phrase_of("No %s moved in the runs that ended well.", noun);
    if (!(r->replaced_calls > 0))
        return rt_phrase_of("Cannot tell: the job made no sum that could be replaced.");
    if (study->most_leaves < (s->at_ranks ? 2 : 3))
        return s->at_ranks ? rt_phrase_of("Cannot tell: a sum on one rank shows nothing of larger "
                                          "jobs. Launch more.")
                           : rt_phrase_of("Cannot tell: no sum had over 2 ranks, and 2 ranks have "
                                          "only one order. Launch 3 or more, or use --at-ranks.");
    if (steady == 0)
        return r->values_compared
                   ? rt_phrase_of("Cannot tell: every %s differs between plain runs anyway.", noun)
                   : rt_phrase_of("Cannot tell: the job printed no number.");
    return rt_phrase_of("No %s%s moved, in its printed digits, under exact sums and %s.", noun,
                        r->varying_values ? " on which plain runs agree" : "",
                        variations_of(s).text);
}

static rt_phrase failures_of(const rt_sensitivity_result *r) {
    rt_phrase failures = {""};
    for (size_t i = 0; i < RT_MIN(r->failures.count, 4); i++) {
        const rt_logged_run *run = &r->failures.items[i];
        rt_phrase_list(&failures, run->hung ? rt_phrase_of("hangs under %s", run->name).text
                                            : rt_phrase_of("fails with status %" PRIu64 " under %s",
                                                           run->status, run->name)
                                                  .text);
    }
    if (r->failures.count > 4)
        rt_phrase_append(&failures, ", and so on in %zu more runs", r->failures.count - 4);
    return r->failures.count
               ? rt_phrase_of("The job %s, though it runs well with the library's sums. ",
                              failures.text)
               : failures;
}

static rt_phrase culprits_of(const rt_study *study) {
    const rt_sensitivity_result *r = study->result;
    size_t count = r->culprits.count;
    if (count == 0)
        return (rt_phrase){""};
    rt_phrase sentence = count == 1
                             ? rt_phrase_of(" The cause is %.200s.", r->culprits.items->call.name)
                             : rt_phrase_of(" %zu sites cause it, most of all %.200s.", count,
                                            r->culprits.items->call.name);
    if (r->cured == RT_YES)
        rt_phrase_append(
            &sentence,
            " With %s exact, the answer held still under the library's order and %s of the others.",
            count == 1 ? "that site" : "those", variations_of(study->settings).text);
    else
        rt_phrase_append(&sentence,
                         " Making %s exact is no cure, as other sites move the answer too.",
                         count == 1 ? "that site" : "those");
    return sentence;
}

static void add_notes(const rt_study *study) {
    const rt_sensitivity *s = study->settings;
    rt_sensitivity_result *r = study->result;
    rt_add_note(&r->notes,
                "%" PRIu64 " run%s with random %s can show an effect, but not rule one out: one "
                "that shows in %.0f%% of all runs "
                "would be missed 1 time in 20. The spread is that of these runs, and no bound.",
                s->variations, rt_plural(s->variations), s->at_ranks ? "errors" : "orders",
                100 * (1 - pow(0.05, 1 / (double)s->variations)));
    rt_add_note(&r->notes, s->at_ranks ? "The errors are a forecast of the reductions alone. Sums "
                                         "that are exact in every order were left so."
                                       : "Only the reductions' order was varied, at this rank "
                                         "count; 2 ranks have only one order. The ranks' own loops "
                                         "also change with the rank count.");
    if (r->varying_values > 0)
        rt_add_note(
            &r->notes,
            "%" PRIu64
            " value%s between runs with the same sums, as timings do, so nothing is known of %s.",
            r->varying_values, r->varying_values == 1 ? " varies" : "s vary",
            r->varying_values == 1 ? "it" : "them");
    if (study->assumed_timings > 0)
        rt_add_note(&r->notes,
                    "%zu of those have few digits and stand beside timings, and were only assumed "
                    "to be such; --watch settles it.",
                    study->assumed_timings);
    if (s->locates && r->culprits.count == 0)
        rt_add_note(&r->notes, "--locate names no site: %s.",
                    study->runs.items[RT_EXACT_RUN].failed
                        ? "it needs a run with exact sums to compare with"
                        : "no run moved the answer past the tolerance from that with exact sums");
    rt_add_note(&r->notes,
                "The job's own files were written once for each of the %" PRIu64
                " runs, and now hold the last one's results. Each run's "
                "output is in %s.",
                r->runs, study->folder);
    if (r->failures.count > 0)
        rt_add_note(&r->notes, "Below %s.",
                    r->failures.count == 1 ? "is the command that repeats the failure"
                                           : "are the commands that repeat the first two failures");
    if (r->culprits.count > 0)
        rt_add_note(&r->notes, "The last line runs the job with %s exact.",
                    r->cured == RT_YES ? "just the culprits" : "all its sums");
}

void rt_conclude_study(const rt_study *study) {
    rt_sensitivity_result *r = study->result;
    rt_phrase scope = {""};
    char whole[4 * sizeof scope.text];
    if (!isnan(r->replaced_calls))
        scope = rt_phrase_of(
            " %.0f sum%s replaced, and %.0f call%s that may add floating-point numbers %s not.",
            r->replaced_calls, r->replaced_calls == 1 ? " was" : "s were", r->unreplaced_calls,
            r->unreplaced_calls == 1 ? "" : "s", r->unreplaced_calls == 1 ? "was" : "were");
    snprintf(whole, sizeof whole, "%s%s%s%s", failures_of(r).text, finding_of(study).text,
             culprits_of(study).text, scope.text);
    rt_set_text(&r->conclusion, whole);
    add_notes(study);
}
