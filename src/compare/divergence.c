#include "compare/divergence.h"

#include "audit/analysis/conclusion.h"
#include "audit/analysis/site_results.h"
#include "compare/pairing.h"

#include <inttypes.h>

typedef struct comparison {
    rt_pairing pairing;
    const rt_track *anchor;  /* of a restart */
    rt_diverging_site *rows; /* one for each of A's tracks */
    uint64_t compared, differing;
    double last_agreement; /* in seconds of A */
} comparison;

static void comparison_clear(comparison *c) {
    for (size_t i = 0; c->rows && i < c->pairing.a.count; i++)
        rt_diverging_site_clear(&c->rows[i]);
    free(c->rows);
    rt_pairing_clear(&c->pairing);
}

/* NaN if a digest does not tell. */
static double size_of_difference(const rt_saved_digest *a, const rt_saved_digest *b) {
    if (!a->has_outcome || !b->has_outcome || a->elements != b->elements)
        return NAN;
    double difference =
        (a->projection[0] - b->projection[0]) + (a->projection[1] - b->projection[1]);
    return a->outcome == b->outcome ? 0
           : isfinite(a->magnitude + b->magnitude) && difference != 0
               ? fabs(difference) / fmax(a->magnitude, b->magnitude)
               : NAN;
}

static void note_size(rt_diverging_site *row, uint64_t call, double size) {
    row->first_difference = isnan(row->first_difference) && size > 0 ? size : row->first_difference;
    if (size > 0 && !(size <= row->largest_difference)) {
        row->largest_difference = size;
        row->largest_at_call = (double)call;
    }
    row->last_difference = size;
    row->last_call = (double)call;
}

static void compare_track(comparison *c, const rt_track *track, rt_diverging_site *row) {
    for (const rt_saved_digest *a = track->calls; a < RT_END(track->calls, track->count); a++) {
        const rt_saved_digest *b = rt_counterpart(&c->pairing, track, a);
        if (!b)
            continue;
        rt_difference difference = rt_difference_of(&c->pairing, a, b);
        double seconds = 1e-9 * (double)a->nanoseconds;
        row->calls_compared++;
        note_size(row, a->call, size_of_difference(a, b));
        if (difference == RT_DIFFERENCES)
            c->last_agreement = fmax(c->last_agreement, seconds);
        if (difference == RT_DIFFERENCES || row->calls_differing++ > 0)
            continue;
        rt_set_text(&row->name, track->site->call.name);
        row->first_call = a->call;
        row->seconds = seconds;
        row->differs_in = difference;
    }
    c->compared += row->calls_compared;
    c->differing += row->calls_differing;
}

static void compare_tracks(comparison *c) {
    c->compared = c->differing = 0;
    c->last_agreement = 0;
    for (size_t i = 0; i < c->pairing.a.count; i++) {
        rt_diverging_site_clear(&c->rows[i]);
        c->rows[i] = rt_diverging_site_blank();
        compare_track(c, &c->pairing.a.items[i], &c->rows[i]);
    }
}

/* In the order of their first differences. */
static rt_status list_sites(const comparison *c, rt_divergence *divergence) {
    for (const rt_diverging_site *row = c->rows; row < RT_END(c->rows, c->pairing.a.count); row++) {
        rt_diverging_site *place;
        if (row->calls_differing == 0)
            continue;
        RT_TRY(RT_APPEND_RECORD(rt_diverging_site, divergence->sites, place));
        for (; place > divergence->sites.items && place[-1].seconds > row->seconds; place--)
            *place = place[-1];
        *place = rt_diverging_site_blank();
        RT_TRY(rt_record_copy(rt_diverging_site_schema(), row, place));
    }
    if (divergence->sites.count == 0)
        return RT_OK;
    rt_diverging_site *first;
    RT_TRY(RT_APPEND_RECORD(rt_diverging_site, divergence->results, first));
    return rt_record_copy(rt_diverging_site_schema(), divergence->sites.items, first);
}

static bool looks_like_a_timer(const rt_diverging_site *row) {
    return row->differs_in == RT_DIFFERS_IN_INPUTS &&
           2 * row->calls_differing > row->calls_compared;
}

/* With `lenient`, it may hide fewer other calls than timers', if those agree and most stay. */
static bool hides_timers(const comparison *c, const char *pattern, bool lenient) {
    uint64_t timers = 0;
    uint64_t others = 0;
    uint64_t kept = 0;
    for (size_t i = 0; i < c->pairing.a.count; i++) {
        const rt_diverging_site *row = &c->rows[i];
        bool hidden = rt_path_matches(&c->pairing.a.items[i].site->call, pattern);
        lenient &= !hidden || looks_like_a_timer(row) || row->calls_differing == 0;
        *(!hidden ? &kept : looks_like_a_timer(row) ? &timers : &others) += row->calls_compared;
    }
    return others == 0 || (lenient && others < timers && others < kept);
}

/* A function if one will do, since lines move; the innermost first. */
static void suggest_pattern(const comparison *c, const rt_call_path *path, rt_texts *patterns) {
    enum { FUNCTION, BROAD_FUNCTION, LOCATION, KINDS };
    for (size_t i = 0; i < patterns->count; i++)
        if (rt_path_matches(path, patterns->items[i]))
            return;
    for (int kind = 0; kind < KINDS; kind++)
        for (size_t i = 0; i < RT_MAX(path->stack.count, 1); i++) {
            const rt_frame *frame = i > 0 ? &path->stack.items[i] : &path->innermost;
            rt_phrase location = rt_frame_location(frame);
            const char *pattern = kind == LOCATION ? location.text : frame->function;
            if (pattern && hides_timers(c, pattern, kind == BROAD_FUNCTION)) {
                rt_add_text(patterns, pattern);
                return;
            }
        }
}

/* An input that differs and fed back would make most later sums differ too. */
static void suggest_ignores(const comparison *c, rt_divergence *divergence) {
    const rt_diverging_site *first = divergence->sites.items;
    if (!first || !looks_like_a_timer(first))
        return;
    uint64_t others_differing = c->differing;
    uint64_t others = c->compared;
    for (const rt_diverging_site *row = c->rows; row < RT_END(c->rows, c->pairing.a.count); row++) {
        others_differing -= looks_like_a_timer(row) ? row->calls_differing : 0;
        others -= looks_like_a_timer(row) ? row->calls_compared : 0;
    }
    if (2 * others_differing >= others || 4 * others < c->compared)
        return;
    for (size_t i = 0; i < c->pairing.a.count; i++)
        if (looks_like_a_timer(&c->rows[i]))
            suggest_pattern(c, &c->pairing.a.items[i].site->call, &divergence->suggested_ignores);
    if (divergence->suggested_ignores.count > 0)
        rt_add_note(&divergence->notes,
                    "The inputs of %.300s differ while %s sums agree, as a timer's would. If the "
                    "answer does not depend on it, leave it out with --ignore.",
                    first->name, c->last_agreement > first->seconds ? "later" : "the other");
}

static rt_phrase where_they_part(const comparison *c, const rt_diverging_site *row) {
    static const char *const meanings[] = {
        [RT_DIFFERS_IN_RESULT] = "its inputs are the same and only its result differs, so the "
                                 "order of the reduction did it.",
        [RT_DIFFERS_IN_INPUTS] = "its inputs already differ, so the cause lies before it, in "
                                 "the program or in a call that was not sampled.",
        [RT_DIFFERS_IN_ARGUMENTS] = "the other run made a different call there, with another "
                                    "collective, type, count or number of ranks."};
    return rt_phrase_of(
        "The runs part at call %" PRIu64 " of %.400s: %s", row->first_call, row->name,
        c->pairing.same_ranks ? meanings[row->differs_in]
                              : "it is the first sampled sum whose result differs. At other rank "
                                "counts the inputs cannot be compared.");
}

static rt_phrase growth_of(const rt_divergence *divergence) {
    const rt_diverging_site *first = divergence->sites.items;
    const rt_diverging_site *largest = first;
    if (isnan(first->first_difference))
        return (rt_phrase){""};
    for (const rt_diverging_site *row = first; row < RT_END(first, divergence->sites.count); row++)
        largest = row->largest_difference > largest->largest_difference ? row : largest;
    rt_phrase growth =
        rt_phrase_of(" Its results first differ by %.1e of their size", first->first_difference);
    if (largest->largest_difference > 2 * first->first_difference)
        rt_phrase_append(&growth, ", and the largest difference is %.1e, at call %.0f of %.400s",
                         largest->largest_difference, largest->largest_at_call,
                         largest == first ? "the same site" : largest->name);
    else
        rt_phrase_append(&growth, ", and no later one by more than twice that");
    rt_phrase_append(&growth, ".");
    return growth;
}

/* The released audits knew plain sums alone, and have no stacks. */
static double total_calls(const rt_tracks *tracks, const rt_pairing *pairing, bool plain_alone) {
    double calls = 0;
    for (const rt_track *t = tracks->items; t < RT_END(tracks->items, tracks->count); t++) {
        rt_number_type number = rt_number_type_of(t->site);
        bool is_plain = rt_number_has_format(number) && !t->site->user_op;
        if (number < RT_NUMBER_I8 && (is_plain || !plain_alone) &&
            (t->partner || pairing->same_ranks))
            calls += (double)t->site->calls;
    }
    return calls;
}

static bool lacks_stacks(const rt_audit_result *audit) {
    return audit->results.count > 0 && audit->results.items[0].call.stack.count == 0;
}

static void note_gaps(const comparison *c, const rt_audit_result *a, const rt_audit_result *b,
                      rt_divergence *divergence) {
    size_t sites = 0;
    double calls = 0;
    for (size_t i = 0; i < c->pairing.a.count; i++) {
        const rt_audited_site *site = c->pairing.a.items[i].site;
        sites += c->rows[i].calls_compared == 0;
        calls += fmax((double)site->calls - (double)c->rows[i].calls_compared, 0);
    }
    rt_phrase gaps = {""};
    if (calls > 0)
        rt_phrase_append(&gaps, "%.0f call%s of A with no sampled counterpart in B", calls,
                         calls == 1 ? "" : "s");
    if (calls > 0 && sites > 0)
        rt_phrase_append(&gaps, ", among them all those of %zu site%s", sites, rt_plural(sites));
    rt_phrase_append(&gaps, "%s", calls > 0 ? "; " : "");
    if (rt_unexamined_calls(a) > 0)
        rt_phrase_append(&gaps, "%.0f that the audit could not examine; ", rt_unexamined_calls(a));
    if (divergence->ignored_sites > 0)
        rt_phrase_append(&gaps, "%" PRIu64 " ignored site%s; ", divergence->ignored_sites,
                         rt_plural(divergence->ignored_sites));
    rt_add_note(&divergence->notes,
                "Not compared: %sthe unsampled elements of long vectors; integer sums; and all "
                "that the ranks do between their sums.",
                gaps.text);
    if (rt_audit_shortfall(a))
        rt_add_note(&divergence->notes, "A is incomplete: %s.", rt_audit_shortfall(a));
    if (rt_audit_shortfall(b))
        rt_add_note(&divergence->notes, "B is incomplete: %s.", rt_audit_shortfall(b));
}

static rt_phrase restart_of(const rt_track *anchor, rt_divergence *divergence) {
    divergence->restart_call =
        1 + (anchor->shift > 0 ? (uint64_t)anchor->shift : -(uint64_t)anchor->shift);
    return rt_phrase_of("%s from call %" PRIu64 " of %.400s, as a restart would. ",
                        anchor->shift > 0 ? "B repeats A" : "A repeats B", divergence->restart_call,
                        anchor->site->call.name);
}

static bool conclude(const comparison *c, const double calls[2], rt_divergence *divergence) {
    bool differ = divergence->sites.count > 0;
    bool lengths_differ = !c->anchor && calls[0] != calls[1];
    rt_phrase restart = c->anchor ? restart_of(c->anchor, divergence) : (rt_phrase){""};
    rt_phrase finding =
        differ
            ? where_they_part(c, divergence->sites.items)
            : rt_phrase_of("All %" PRIu64 " calls that both runs sampled have the same %s.",
                           c->compared, c->pairing.same_ranks ? "inputs and results" : "results");
    if (lengths_differ)
        rt_phrase_append(&finding, " A made %.0f calls, and B %.0f.", calls[0], calls[1]);
    char whole[3 * sizeof finding.text];
    snprintf(whole, sizeof whole, "%s%s%s", restart.text, finding.text,
             differ ? growth_of(divergence).text : "");
    rt_set_text(&divergence->conclusion, whole);
    return differ || lengths_differ;
}

rt_status rt_compare_audits(const rt_audit_result *a, const rt_audit_result *b,
                            rt_divergence *divergence, bool *differ) {
    __attribute__((cleanup(comparison_clear))) comparison c = {0};
    RT_TRY(rt_pair_audits(a, b, &c.pairing));
    RT_TRY(RT_NEW(c.rows, c.pairing.a.count));
    bool plain_alone = lacks_stacks(a) || lacks_stacks(b);
    const double calls[] = {total_calls(&c.pairing.a, &c.pairing, plain_alone),
                            total_calls(&c.pairing.b, &c.pairing, plain_alone)};
    compare_tracks(&c);
    if (c.differing > 0 || c.compared == 0)
        RT_TRY(rt_align_restart(&c.pairing, &c.anchor));
    if (c.anchor)
        compare_tracks(&c);
    RT_REQUIRE(c.compared > 0 || a->ignored_sites == 0, "--ignore leaves no call to compare");
    RT_REQUIRE(c.compared > 0 || a->results.count + b->results.count == 0 ||
                   (c.pairing.same_ranks && calls[0] + calls[1] == 0),
               "the audits share no sampled call, so they cannot be compared; are they of one "
               "program%s?",
               plain_alone ? ", on the same ranks" : "");
    divergence->calls_compared = c.compared;
    divergence->ignored_sites = a->ignored_sites;
    RT_TRY(list_sites(&c, divergence));
    suggest_ignores(&c, divergence);
    note_gaps(&c, a, b, divergence);
    *differ = conclude(&c, calls, divergence);
    return rt_records_status();
}
