#include "conclusions/sensitivity.h"

#include <inttypes.h>

enum { MOST_FAILURES_NAMED = 4, MOST_FAILURES_WITH_COMMANDS = 2 };

/* "1 time in 20", in the note on what a few runs can miss. */
#define CHANCE_OF_A_MISS 0.05

/* What the printed values show. */
typedef enum answer {
    MOVED,
    MOVED_WITHIN_TOLERANCE,
    STEADY_WHERE_IT_RAN, /* but some runs failed */
    STEADY,
    /* In the rest, the study cannot tell. */
    NO_SUM_REPLACED,
    TOO_FEW_RANKS_TO_SHUFFLE,
    TOO_FEW_RANKS_TO_FORECAST,
    NO_NUMBER_PRINTED,
    ALL_VARY_ANYWAY,
} answer;

/* The sensitive value that moved farthest; NULL if none is sensitive. */
static const rt_watched_value *least_stable(const rt_sensitivity_result *r) {
    const rt_watched_value *found = NULL;
    for (size_t i = 0; i < r->results.count; i++) {
        const rt_watched_value *v = &r->results.items[i];
        if (v->verdict == RT_SENSITIVE && (!found || v->relative_move > found->relative_move))
            found = v;
    }
    return found;
}

static answer decide(const rt_study_result *study) {
    const rt_sensitivity_result *r = &study->document;
    const rt_watched_value *worst = least_stable(r);
    if (worst)
        return worst->within_tolerance ? MOVED_WITHIN_TOLERANCE : MOVED;
    if (r->failures.count > 0)
        return STEADY_WHERE_IT_RAN;
    if (isnan(r->replaced_calls) || r->replaced_calls <= 0)
        return NO_SUM_REPLACED;
    if (study->most_ranks < rt_least_ranks_to_vary(study->at_ranks))
        return study->at_ranks ? TOO_FEW_RANKS_TO_FORECAST : TOO_FEW_RANKS_TO_SHUFFLE;
    if (r->values_compared == 0)
        return NO_NUMBER_PRINTED;
    return r->varying_values == r->values_compared ? ALL_VARY_ANYWAY : STEADY;
}

/* The first sentence is the verdict, and each later one explains it. */
static void say(rt_conclusion *conclusion, rt_phrase sentence) {
    if (conclusion->verdict.text[0])
        rt_explain(conclusion, "%s", sentence.text);
    else
        conclusion->verdict = sentence;
}

static const char *noun_of(const rt_study_result *study) {
    return study->has_patterns ? "watched value" : "printed number";
}

static rt_phrase variations_of(const rt_study_result *s) {
    if (s->at_ranks)
        return rt_phrase_of(
            "%" PRIu64 " draw%s of the errors that are forecast for %s on %" PRIu64 " ranks",
            s->variations, rt_plural(s->variations), rt_forecast_tree_names[s->tree], s->at_ranks);
    return rt_phrase_of("%" PRIu64 " shuffle%s", s->variations, rt_plural(s->variations));
}

static rt_phrase what_changes(const rt_study_result *study) {
    const rt_sensitivity_result *r = &study->document;
    return rt_phrase_of("%s changes %" PRIu64 " of %" PRIu64 " %s%s",
                        study->at_ranks ? "Rounding at that scale" : "The order of the sums",
                        r->sensitive_values, r->values_compared, noun_of(study),
                        rt_plural(r->values_compared));
}

static void say_answer(const rt_study_result *study, rt_conclusion *c) {
    const rt_watched_value *worst = least_stable(&study->document);
    const char *noun = noun_of(study);
    switch (decide(study)) {
    case MOVED:
        say(c, rt_phrase_of("%s.", what_changes(study).text));
        rt_explain(c,
                   "The least stable is '%.80s', which keeps %" PRIu64 " of its %" PRIu64
                   " printed digit%s.",
                   worst->name, worst->stable_digits, worst->printed_digits,
                   rt_plural(worst->printed_digits));
        break;
    case MOVED_WITHIN_TOLERANCE:
        say(c, rt_phrase_of("%s, but by %.2g at most, which is within the tolerance of %g.",
                            what_changes(study).text, worst->relative_move, study->tolerance));
        break;
    case STEADY_WHERE_IT_RAN:
        say(c, rt_phrase_of("No %s moved in the runs that ended well.", noun));
        break;
    case STEADY:
        say(c, rt_phrase_of("No %s%s moved, in its printed digits, under exact sums and %s.", noun,
                            study->document.varying_values ? " on which plain runs agree" : "",
                            variations_of(study).text));
        break;
    case NO_SUM_REPLACED:
        say(c, rt_phrase_of("Cannot tell: the job made no sum that could be replaced."));
        break;
    case TOO_FEW_RANKS_TO_SHUFFLE:
        say(c,
            rt_phrase_of("Cannot tell: no sum had over 2 ranks, and 2 ranks have only one order."));
        rt_explain(c, "Launch 3 or more, or use --at-ranks.");
        break;
    case TOO_FEW_RANKS_TO_FORECAST:
        say(c, rt_phrase_of("Cannot tell: a sum on one rank shows nothing of larger jobs."));
        rt_explain(c, "Launch more.");
        break;
    case NO_NUMBER_PRINTED: say(c, rt_phrase_of("Cannot tell: the job printed no number.")); break;
    case ALL_VARY_ANYWAY:
        say(c, rt_phrase_of("Cannot tell: every %s differs between plain runs anyway.", noun));
        break;
    }
}

static rt_phrase failure_of(const rt_logged_run *run) {
    if (run->hung)
        return rt_phrase_of("hangs under %s", run->name);
    return rt_phrase_of("fails with status %" PRIu64 " under %s", run->status, run->name);
}

static void say_failures(const rt_sensitivity_result *r, rt_conclusion *c) {
    rt_phrase failures = {""};
    for (size_t i = 0; i < RT_MIN(r->failures.count, MOST_FAILURES_NAMED); i++)
        rt_phrase_list(&failures, failure_of(&r->failures.items[i]).text);
    if (r->failures.count > MOST_FAILURES_NAMED)
        rt_phrase_append(&failures, ", and so on in %zu more runs",
                         r->failures.count - MOST_FAILURES_NAMED);
    say(c, rt_phrase_of("The job %s, though it runs well with the library's sums.", failures.text));
}

static void explain_culprits(const rt_study_result *study, rt_conclusion *c) {
    const rt_sensitivity_result *r = &study->document;
    const char *largest = r->culprits.items[0].call.name;
    const char *them = r->culprits.count == 1 ? "that site" : "those";
    if (r->culprits.count == 1)
        rt_explain(c, "The cause is %.200s.", largest);
    else
        rt_explain(c, "%zu sites cause it, most of all %.200s.", r->culprits.count, largest);
    if (r->cured == RT_YES)
        rt_explain(
            c,
            "With %s exact, the answer held still under the library's order and %s of the others.",
            them, variations_of(study).text);
    else
        rt_explain(c, "Making %s exact is no cure, as other sites move the answer too.", them);
}

static void explain_scope(const rt_sensitivity_result *r, rt_conclusion *c) {
    rt_explain(c,
               "%.0f sum%s replaced, and %.0f call%s that may add floating-point numbers %s not.",
               r->replaced_calls, r->replaced_calls == 1 ? " was" : "s were", r->unreplaced_calls,
               r->unreplaced_calls == 1 ? "" : "s", r->unreplaced_calls == 1 ? "was" : "were");
}

rt_conclusion rt_conclude_study(const rt_study_result *study) {
    const rt_sensitivity_result *r = &study->document;
    rt_conclusion conclusion = {.verdict = {""}};
    if (r->failures.count > 0)
        say_failures(r, &conclusion);
    say_answer(study, &conclusion);
    if (r->culprits.count > 0)
        explain_culprits(study, &conclusion);
    if (!isnan(r->replaced_calls))
        explain_scope(r, &conclusion);
    return conclusion;
}

/* An effect that shows in a share p of all runs is missed by n runs with the chance (1 - p)^n. */
static void note_what_runs_can_show(const rt_study_result *s, rt_texts *notes) {
    double share = 1 - pow(CHANCE_OF_A_MISS, 1 / (double)s->variations);
    rt_add_note(notes,
                "%" PRIu64 " run%s with random %s can show an effect, but not rule one out: one "
                "that shows in %.0f%% of all runs would be missed 1 time in 20. The spread is that "
                "of these runs, and no bound.",
                s->variations, rt_plural(s->variations), s->at_ranks ? "errors" : "orders",
                100 * share);
    if (s->at_ranks)
        rt_add_note(notes, "The errors are a forecast of the reductions alone. Sums that are exact "
                           "in every order were left so.");
    else
        rt_add_note(notes,
                    "Only the reductions' order was varied, at this rank count; 2 ranks have "
                    "only one order. The ranks' own loops also change with the rank count.");
}

static void note_varying_values(const rt_study_result *study, rt_texts *notes) {
    uint64_t varying = study->document.varying_values;
    if (varying > 0)
        rt_add_note(
            notes,
            "%" PRIu64
            " value%s between runs with the same sums, as timings do, so nothing is known of %s.",
            varying, varying == 1 ? " varies" : "s vary", varying == 1 ? "it" : "them");
    if (study->assumed_timings > 0)
        rt_add_note(notes,
                    "%zu of those have few digits and stand beside timings, and were only assumed "
                    "to be such; --watch settles it.",
                    study->assumed_timings);
}

/* The commands are printed below the notes, so a note says what each one is for. */
static void add_next_commands(rt_study_result *study) {
    rt_sensitivity_result *r = &study->document;
    for (size_t i = 0; i < RT_MIN(r->failures.count, MOST_FAILURES_WITH_COMMANDS); i++)
        rt_add_text(&r->commands, r->failures.items[i].command);
    if (r->failures.count == 1)
        rt_add_note(&r->notes, "Below is the command that repeats the failure.");
    else if (r->failures.count > 1)
        rt_add_note(&r->notes, "Below are the commands that repeat the first two failures.");
    if (study->cure) {
        rt_add_text(&r->commands, study->cure);
        rt_add_note(&r->notes, "The last line runs the job with %s exact.",
                    r->cured == RT_YES ? "just the culprits" : "all its sums");
    }
}

void rt_word_study(rt_study_result *study) {
    rt_sensitivity_result *r = &study->document;
    rt_conclusion conclusion = rt_conclude_study(study);
    rt_set_text(&r->conclusion, rt_conclusion_text(&conclusion).text);
    note_what_runs_can_show(study, &r->notes);
    note_varying_values(study, &r->notes);
    if (study->locates && r->culprits.count == 0)
        rt_add_note(&r->notes, "--locate names no site: %s.",
                    study->exact_run_failed
                        ? "it needs a run with exact sums to compare with"
                        : "no run moved the answer past the tolerance from that with exact sums");
    rt_add_note(&r->notes,
                "The job's own files were written once for each of the %" PRIu64
                " runs, and now hold the last one's results. Each run's output is in %s.",
                r->runs, study->folder);
    add_next_commands(study);
}
