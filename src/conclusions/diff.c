#include "conclusions/diff.h"

#include "conclusions/divergence.h"
#include "conclusions/words.h"

#include <inttypes.h>

/* Two audits. */

static rt_phrase restart_sentence(const rt_audit_comparison *c) {
    return rt_phrase_of("%s from call %" PRIu64 " of %.400s, as a restart would.",
                        c->restart == RT_B_REPEATS_A ? "B repeats A" : "A repeats B",
                        c->document.restart_call, c->restart_site);
}

static rt_phrase both_runs(const rt_audit_comparison *c) {
    if (c->same_rank_count)
        return rt_phrase_of("The runs");
    return rt_phrase_of("%" PRIu64 " and %" PRIu64 " ranks", c->ranks_of_a, c->ranks_of_b);
}

static rt_phrase overflow_sentence(const rt_overflow_difference *o) {
    const rt_audited_site *site = o->a ? o->a : o->b;
    rt_phrase sentence = rt_phrase_of("The %.20s sum of call %" PRIu64 " of %.300s overflows",
                                      site->type, o->call, site->call.name);
    if (!o->a || !o->b) {
        rt_phrase_append(&sentence, " in %s, and no overflow was seen there in %s.",
                         o->a ? "A" : "B", o->a ? "B" : "A");
        return sentence;
    }
    const rt_example_sum *a = o->a->faulty_sum;
    const rt_example_sum *b = o->b->faulty_sum;
    if (b && a->call == o->call && b->call == o->call && a->element == b->element &&
        a->computed != b->computed)
        rt_phrase_append(&sentence, ", and gives %.0f in A but %.0f in B.", a->computed,
                         b->computed);
    else
        rt_phrase_append(&sentence, ", and gives different results in A and B.");
    return sentence;
}

static rt_conclusion conclude_from_sums(const rt_audit_comparison *c) {
    rt_conclusion conclusion = {.verdict = rt_phrase_of("This is more than rounding.")};
    if (c->overflow.decides)
        conclusion.next_step = rt_phrase_of(
            "Use a wider type: a library may wrap such a sum round, or stop at the type's limit. "
            "If it is a checksum that may differ, leave it out with --ignore.");
    else
        conclusion = rt_conclude_divergence(c->document.divergence, &c->facts, both_runs(c).text);
    if (c->overflow.call > 0)
        rt_explain(&conclusion, "%s", overflow_sentence(&c->overflow).text);
    return conclusion;
}

rt_conclusion rt_conclude_audit_comparison(const rt_audit_comparison *c) {
    rt_conclusion conclusion = conclude_from_sums(c);
    if (c->restart != RT_NO_RESTART)
        rt_explain(&conclusion, "%s", restart_sentence(c).text);
    if (c->lengths_differ)
        rt_explain(&conclusion, "In all, A made %.0f calls, and B %.0f.", c->calls_of_a,
                   c->calls_of_b);
    if (rt_yardstick_would_help(c->document.divergence, &c->facts) && c->ranks_of_a > 1 &&
        !conclusion.next_step.text[0])
        conclusion.next_step =
            rt_phrase_of("To see what rounding alone does to this job, audit A's "
                         "run again with --replace local:8:1, and give that audit to --yardstick.");
    return conclusion;
}

static void note_gaps(const rt_comparison_gaps *gaps, uint64_t ignored_sites, rt_texts *notes) {
    rt_phrase list = {""};
    if (gaps->unpaired_calls > 0) {
        rt_phrase_append(&list, "%.0f call%s of A with no sampled counterpart in B",
                         gaps->unpaired_calls, gaps->unpaired_calls == 1 ? "" : "s");
        if (gaps->unpaired_sites > 0)
            rt_phrase_append(&list, ", among them all those of %zu site%s", gaps->unpaired_sites,
                             rt_plural(gaps->unpaired_sites));
        rt_phrase_append(&list, "; ");
    }
    if (gaps->unexamined_calls > 0)
        rt_phrase_append(&list, "%.0f that the audit could not examine; ", gaps->unexamined_calls);
    if (ignored_sites > 0)
        rt_phrase_append(&list, "%" PRIu64 " ignored site%s; ", ignored_sites,
                         rt_plural(ignored_sites));
    rt_add_note(notes,
                "Not compared: %sthe unsampled elements of long vectors; maxima and minima; "
                "integer sums that did not "
                "overflow; sums over "
                "groups of ranks that differ between the runs; and all that the ranks do between "
                "their sums.",
                list.text);
    if (gaps->shortfall_of_a)
        rt_add_note(notes, "A is incomplete: %s.", gaps->shortfall_of_a);
    if (gaps->shortfall_of_b)
        rt_add_note(notes, "B is incomplete: %s.", gaps->shortfall_of_b);
}

void rt_word_audit_comparison(rt_audit_comparison *c) {
    rt_diff_result *d = &c->document;
    rt_conclusion conclusion = rt_conclude_audit_comparison(c);
    rt_set_text(&d->conclusion, rt_conclusion_text(&conclusion).text);
    rt_add_text(&d->divergence->between,
                c->same_rank_count ? "A" : rt_counted(c->ranks_of_a, "rank").text);
    rt_add_text(&d->divergence->between,
                c->same_rank_count ? "B" : rt_counted(c->ranks_of_b, "rank").text);
    if (d->suggested_ignores.count > 0)
        rt_add_note(&d->notes,
                    "The inputs of %.300s differ while %s sums agree, as a timer's would. If the "
                    "answer does not depend on it, leave it out with --ignore.",
                    d->sites.items[0].name, c->agrees_after_parting ? "later" : "the other");
    if (d->divergence->kind == RT_ROUNDING && !c->facts.same_split)
        rt_add_note(&d->notes, RT_POINTER_TO_GLOBAL_SUMS);
    if (!c->overflow.decides)
        rt_note_divergence(d->divergence, &d->notes);
    note_gaps(&c->gaps, d->ignored_sites, &d->notes);
}

rt_phrase rt_command_without_timers(const char *command, const rt_audit_comparison *c) {
    const rt_texts *patterns = &c->document.suggested_ignores;
    if (patterns->count == 0)
        return (rt_phrase){""};
    rt_phrase line = rt_phrase_of("%s", command);
    for (size_t i = 0; i < patterns->count; i++)
        rt_phrase_append(&line, " --ignore %s", rt_shell_word(patterns->items[i]).text);
    return line;
}

/* Two saved results of any other command. */

enum { MOST_LEAVES_IN_A_NOTE = 32 };

typedef enum runs_answer {
    CHANGED,
    UNCHANGED,              /* and they are no collectives, so element counts do not matter */
    UNCHANGED_AT_ONE_COUNT, /* other element counts may have changed */
    UNCHANGED_IN_MAPS,
} runs_answer;

static runs_answer decide_on_runs(const rt_run_comparison *c) {
    if (rt_runs_differ(c))
        return CHANGED;
    if (!c->element_counts.are_known)
        return UNCHANGED;
    return c->element_counts.are_mapped ? UNCHANGED_IN_MAPS : UNCHANGED_AT_ONE_COUNT;
}

/* Of the changed results' error ratios, the one that is farthest from 1; NaN if none is finite. */
static double most_extreme_ratio(const rt_run_comparison *c) {
    double extreme = NAN;
    for (size_t i = 0; i < c->results.count; i++) {
        const rt_result_change *r = &c->results.items[i];
        double ratio = isnan(r->measured_ratio) ? r->predicted_ratio : r->measured_ratio;
        if (r->change != RT_NO_CHANGE && isfinite(ratio) &&
            (isnan(extreme) || fabs(log(ratio)) > fabs(log(extreme))))
            extreme = ratio;
    }
    return extreme;
}

static rt_phrase changed_sentence(const rt_run_comparison *c) {
    rt_phrase names = {""};
    for (size_t i = 0; i < c->results.count; i++)
        if (c->results.items[i].change != RT_NO_CHANGE)
            rt_phrase_list(&names, c->results.items[i].name);
    double ratio = most_extreme_ratio(c);
    if (isnan(ratio))
        return rt_phrase_of("Changed: %.500s.", names.text);
    return rt_phrase_of("Changed: %.500s; where the error moves most, B has %sx that of A.",
                        names.text,
                        rt_phrase_of(ratio >= 0.1 && ratio < 1000 ? "%.2f" : "%.2g", ratio).text);
}

static rt_phrase at_counts(const rt_compared_counts *counts) {
    if (counts->of_a == counts->of_b)
        return rt_phrase_of("at count %.0f", counts->of_a);
    return rt_phrase_of("from count %.0f of A to count %.0f of B, in the elements that both have",
                        counts->of_a, counts->of_b);
}

rt_conclusion rt_conclude_run_comparison(const rt_run_comparison *c) {
    const rt_compared_counts *counts = &c->element_counts;
    rt_conclusion conclusion = {.verdict = {""}};
    switch (decide_on_runs(c)) {
    case CHANGED: conclusion.verdict = changed_sentence(c); break;
    case UNCHANGED: conclusion.verdict = rt_phrase_of("No tree or verdict changed."); break;
    case UNCHANGED_AT_ONE_COUNT:
        conclusion.verdict = rt_phrase_of("No tree or verdict changed %s.", at_counts(counts).text);
        rt_explain(&conclusion, "Each result has the trees of one count only, and others may have "
                                "changed; analyze --sizes saves a range.");
        break;
    case UNCHANGED_IN_MAPS:
        conclusion.verdict = rt_phrase_of(
            "No tree or verdict changed %s, nor in the maps from count %" PRIu64 " to %" PRIu64 ".",
            at_counts(counts).text, counts->mapped.first, counts->mapped.last);
        break;
    }
    return conclusion;
}

void rt_note_changed_settings(const rt_run_comparison *c, rt_texts *notes) {
    for (size_t i = 0; i < c->settings.count; i++) {
        const rt_setting_change *setting = &c->settings.items[i];
        rt_add_note(notes, "The runs differ in %s: %.200s, then %.200s.", setting->name,
                    setting->from ? setting->from : "none", setting->to ? setting->to : "none");
    }
}

void rt_note_change(const rt_result_change *change, rt_texts *notes) {
    if (!change->a || !change->b) /* it is in one run only */
        return;
    if (change->a->leaves != change->b->leaves)
        rt_add_note(notes, "A adds %.0f numbers, and B adds %.0f.", (double)change->a->leaves,
                    (double)change->b->leaves);
    if (change->field_differs[RT_COMPARED_VERDICT])
        rt_add_note(notes, "The verdict went from %s to %s.", change->a->verdict,
                    change->b->verdict);
    if (change->changed_counts.count > 0)
        rt_add_note(notes, "The tree changed at counts %s.",
                    rt_ranges_phrase(&change->changed_counts).text);
}

void rt_note_first_trees(const rt_result_change *change, rt_texts *notes) {
    if (change->a->leaves <= MOST_LEAVES_IN_A_NOTE && change->b->leaves <= MOST_LEAVES_IN_A_NOTE)
        rt_add_note(notes, "Element 0's tree went from %s to %s", rt_first_saved_tree(change->a),
                    rt_first_saved_tree(change->b));
}
