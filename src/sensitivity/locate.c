/* The search is delta debugging. With every sum exact the job's answer is fixed, so the exact run
 * is the reference. A variation whose run moved the answer away from it is called the witness. A
 * call gets the same tree under the witness whichever other calls are varied, so the witness can be
 * applied to any subset of the sites, while the rest stay exact.
 *
 * Bisection finds the shortest leading part of the list of sites that still moves the answer. The
 * last site of that part is a culprit:
 *
 *     sites     1 2 3 4 5 6 7 8
 *     run 1     v v v v . . . .     moved          v  varied, as under the witness
 *     run 2     v v . . . . . .     held still     .  exact
 *     run 3     v v v . . . . .     moved, so site 3 is a culprit
 *
 * The culprits are then made exact, and each variation is tried on all other sites. One that still
 * moves the answer is the next round's witness. If none does, the culprits are a cure. */
#include "sensitivity/locate.h"

#include "sensitivity/evidence.h"
#include "sensitivity/movers.h"
#include "sensitivity/output.h"
#include "sensitivity/replacement.h"
#include "sensitivity/runs.h"
#include "sensitivity/tolerances.h"

#include <float.h>
#include <stdio.h>

enum {
    MOST_CULPRITS = 8,
    MOST_CANDIDATES =
        7000,         /* the paths of more sites would not fit into one argument of a command */
    LIBRARY_SEED = 0, /* stands for the library's own order, among the variations' seeds */
};

/* In bisection, a run counts as moved only if it shows more than this share of the witness's
 * effect. Sites with less are left for later rounds, so that the main cause is found first. */
#define MAIN_SHARE 0.125

typedef struct witness {
    rt_variation variation;
    size_t run;    /* the index of the run that it made */
    double effect; /* see effect_of */
} witness;

static bool is_finding(const rt_studied_value *v) {
    return v->verdict == RT_SENSITIVE && v->evidence.is_past_tolerance &&
           v->moved_by & RT_CHOICE(RT_ORDER) && !v->evidence.varies_anyway;
}

/* The largest relative move from the exact run that is past its value's tolerance, or infinity if
 * the run failed. The search cannot repeat every run, so it follows short numbers, which may
 * wander, only if the sums move nothing else. */
static double effect_of(const rt_study *study, size_t run) {
    if (study->runs.items[run].failed)
        return INFINITY;
    bool has_result = false;
    for (size_t value = 0; value < study->values.count; value++)
        has_result |=
            is_finding(&study->values.items[value]) && rt_looks_like_a_result(study, value);
    double effect = 0;
    for (size_t value = 0; value < study->values.count; value++) {
        const rt_studied_value *v = &study->values.items[value];
        if (is_finding(v) && (!has_result || rt_looks_like_a_result(study, value)))
            effect = fmax(effect, rt_excess_of(rt_move_between(study, value, study->exact_run, run),
                                               v->tolerance));
    }
    return effect;
}

static rt_variation variation_of(const rt_study *study, uint64_t seed) {
    if (seed == LIBRARY_SEED)
        return (rt_variation){RT_ORDER, .replace = {"library"}};
    return rt_mover_info_of(RT_ORDER)->vary(study->settings, seed);
}

/* The baseline is the run with the library's order. */
static witness planned_witness(const rt_study *study, uint64_t seed) {
    size_t run = seed == LIBRARY_SEED ? RT_BASELINE : study->exact_run + seed;
    return (witness){variation_of(study, seed), run, effect_of(study, run)};
}

/* The random variation with the largest effect or, if none is past the tolerance, the library's own
 * order. */
static witness first_witness(const rt_study *study) {
    witness best = {.effect = 0};
    for (uint64_t seed = 1; seed <= study->settings->variations; seed++) {
        witness candidate = planned_witness(study, seed);
        if (candidate.effect > best.effect)
            best = candidate;
    }
    return best.effect > 0 ? best : planned_witness(study, LIBRARY_SEED);
}

/* The argument of --only that selects the first `count` paths. Release it with free(). */
static rt_status pattern_of(const rt_texts *paths, size_t count, char **pattern) {
    size_t length;
    FILE *out = open_memstream(pattern, &length);
    for (size_t i = 0; out && i < count; i++)
        fprintf(out, "%s%s", i == 0 ? RT_PATH_PREFIX : ",", paths->items[i]);
    return out && fclose(out) == 0 ? RT_OK : RT_FAIL(RT_FAILURE, "out of memory");
}

/* Lists the paths of the sites that are no culprits yet, each path once. A sum on two ranks has
 * only one order, which gives the correctly rounded sum too, so a shuffle cannot move it. */
static void list_candidates(const rt_study *study, const rt_audit_result *audit,
                            const rt_texts *culprits, rt_texts *paths) {
    for (size_t i = 0; i < audit->results.count && paths->count < MOST_CANDIDATES; i++) {
        const rt_audited_site *site = &audit->results.items[i];
        if (site->path && site->leaves >= rt_least_ranks_to_vary(study->settings->at_ranks) &&
            !rt_has_text(culprits, site->path))
            rt_add_note(paths, "%s", site->path);
    }
}

/* Keeps the culprits sorted, with the largest effect first. */
static rt_status add_culprit(rt_study *study, const rt_audit_result *audit, const char *path,
                             double effect) {
    const rt_audited_site *site = audit->results.items;
    while (!site->path || strcmp(site->path, path) != 0)
        site++;
    rt_culprit *culprit;
    RT_TRY(RT_APPEND_RECORD(rt_culprit, study->result->document.culprits, culprit));
    for (; culprit > study->result->document.culprits.items && culprit[-1].effect < effect;
         culprit--)
        *culprit = culprit[-1];
    *culprit = rt_culprit_blank();
    rt_set_text(&culprit->path, path);
    culprit->calls = site->calls;
    culprit->effect = effect;
    return rt_record_copy(rt_call_path_schema(), &site->call, &culprit->call);
}

/* Adds a culprit, unless no site is left. */
static rt_status bisect(rt_study *study, witness w, rt_texts *culprits) {
    RT_SCOPED_RECORD(rt_audit_result, audit);
    RT_SCOPED_TEXTS paths = {0};
    size_t audited_run = study->runs.items[w.run].failed ? study->exact_run : w.run;
    RT_TRY(rt_read_runs_audit(study, audited_run, &audit));
    list_candidates(study, &audit, culprits, &paths);
    /* An infinite effect gets a finite threshold, which another infinite one can pass. */
    double threshold = fmin(MAIN_SHARE * w.effect, DBL_MAX);
    size_t too_few = 0;          /* varying this many leading sites does not move the answer, */
    size_t enough = paths.count; /* and varying this many does */
    while (too_few + 1 < enough) {
        size_t middle = (too_few + enough) / 2;
        RT_OWNED char *pattern = NULL;
        RT_TRY(pattern_of(&paths, middle, &pattern));
        rt_variation part = {RT_ORDER, .replace = w.variation.replace, .only = pattern,
                             .otherwise = {"exact"}, .seed = w.variation.seed};
        RT_TRY(rt_make_run(
            study, &part,
            rt_phrase_of(" at %zu of %zu sites, and exact elsewhere", middle, paths.count).text));
        double effect = effect_of(study, study->runs.count - 1);
        if (effect > threshold) {
            enough = middle;
            w.effect = effect;
        } else {
            too_few = middle;
        }
    }
    if (enough == 0)
        return RT_OK;
    rt_add_text(culprits, paths.items[enough - 1]);
    return add_culprit(study, &audit, paths.items[enough - 1], w.effect);
}

/* With the culprits exact, this tries each variation on the other sites until one moves the answer.
 * It starts with the latest witness, and leaves in `w` the last variation that it tried. */
static rt_status try_cure(rt_study *study, const char *culprits, witness *w) {
    uint64_t seeds = study->settings->variations + 1;
    uint64_t first = w->variation.seed;
    w->effect = 0;
    for (uint64_t i = 0; i < seeds && w->effect == 0; i++) {
        rt_variation rest = variation_of(study, (first + i) % seeds);
        rt_variation cure = {RT_ORDER, .replace = {"exact"}, .only = culprits,
                             .otherwise = rest.replace, .seed = rest.seed};
        RT_TRY(rt_make_run(
            study, &cure,
            rt_phrase_of(" at the culprits, and %s elsewhere", rest.replace.text).text));
        *w = (witness){rest, study->runs.count - 1, effect_of(study, study->runs.count - 1)};
    }
    return RT_OK;
}

rt_status rt_locate_culprits(rt_study *study) {
    RT_SCOPED_TEXTS culprits = {0};
    RT_OWNED char *pattern = NULL;
    if (study->runs.items[study->exact_run].failed)
        return RT_OK;
    witness w = first_witness(study);
    for (size_t round = 0; round < MOST_CULPRITS && w.effect > 0; round++) {
        RT_TRY(bisect(study, w, &culprits));
        if (culprits.count == round)
            break;
        rt_release(&pattern);
        RT_TRY(pattern_of(&culprits, culprits.count, &pattern));
        RT_TRY(try_cure(study, pattern, &w));
    }
    if (!pattern)
        return RT_OK;
    bool is_cured = w.effect == 0;
    study->result->document.cured = rt_flag_of(is_cured);
    /* If the culprits are no cure, the user's way out is to make every sum exact. */
    RT_OWNED char *cure = rt_command_for(
        study, &(rt_variation){.replace = {"exact"}, .only = is_cured ? pattern : NULL});
    rt_set_text(&study->result->cure, cure ? cure : "");
    return rt_records_status();
}
