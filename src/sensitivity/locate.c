/* Finds the sites that move the answer, by delta debugging.
 *
 * With every sum exact the answer is fixed. A variation that moves it is the witness, and a call
 * has the same tree under it whichever other calls are varied. Bisection finds the fewest leading
 * sites that the witness must vary, and the last of those is a culprit. That site is then made
 * exact, and the search goes on while some variation of the rest still moves the answer. */
#include "sensitivity/locate.h"

#include "sensitivity/replacement.h"
#include "sensitivity/runs.h"
#include "sensitivity/verdicts.h"

#include <float.h>
#include <stdio.h>

enum { MOST_CULPRITS = 8, MOST_CANDIDATES = 7000 /* whose paths fill an argument */ };

/* Smaller parts of a move are left for later rounds, so that the main cause comes first. */
#define MAIN_SHARE 0.125

typedef struct witness {
    rt_variation variation;
    size_t run;
    double effect;
} witness;

static double tolerance_of(const rt_study *study) {
    return fmax(study->settings->tolerance, 0);
}

static double effect_of(const rt_study *study, size_t run) {
    double effect = study->runs.items[run].failed ? INFINITY : 0;
    for (size_t value = 0; value < study->watcher.values.count; value++)
        if (study->is_past_tolerance[value])
            effect = fmax(effect, rt_move_between(study, value, RT_EXACT_RUN, run));
    return effect;
}

/* Seed 0 is the library's own order. */
static rt_variation variation_of(const rt_study *study, uint64_t seed) {
    return seed == 0 ? (rt_variation){.replace = {"library"}} : rt_variation_of(study, seed);
}

static witness first_witness(const rt_study *study) {
    witness w = {variation_of(study, 0), RT_BASELINE, 0};
    for (uint64_t seed = 1; seed <= study->settings->variations; seed++)
        if (effect_of(study, RT_EXACT_RUN + seed) > w.effect)
            w = (witness){variation_of(study, seed), RT_EXACT_RUN + seed,
                          effect_of(study, RT_EXACT_RUN + seed)};
    return w.effect > tolerance_of(study)
               ? w
               : (witness){variation_of(study, 0), RT_BASELINE, effect_of(study, RT_BASELINE)};
}

/* The pattern for the first `count` paths. Release it with free(). */
static rt_status pattern_of(const rt_texts *paths, size_t count, char **pattern) {
    size_t length;
    FILE *out = open_memstream(pattern, &length);
    for (size_t i = 0; out && i < count; i++)
        fprintf(out, "%s%s", i == 0 ? RT_PATH_PREFIX : ",", paths->items[i]);
    return out && fclose(out) == 0 ? RT_OK : RT_FAIL(RT_FAILURE, "out of memory");
}

static bool is_listed(const rt_texts *paths, const char *path) {
    for (size_t i = 0; i < paths->count; i++)
        if (strcmp(paths->items[i], path) == 0)
            return true;
    return false;
}

/* Two ranks have one order, which is exact too. */
static void list_candidates(const rt_study *study, const rt_audit_result *audit,
                            const rt_texts *culprits, rt_texts *paths) {
    for (size_t i = 0; i < audit->results.count && paths->count < MOST_CANDIDATES; i++) {
        const rt_audited_site *site = &audit->results.items[i];
        if (site->path && site->leaves >= rt_least_ranks_to_vary(study->settings->at_ranks) &&
            !is_listed(culprits, site->path))
            rt_add_note(paths, "%s", site->path);
    }
}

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
    __attribute__((cleanup(rt_texts_clear))) rt_texts paths = {0};
    RT_TRY(
        rt_read_runs_audit(study, study->runs.items[w.run].failed ? RT_EXACT_RUN : w.run, &audit));
    list_candidates(study, &audit, culprits, &paths);
    double threshold = fmax(tolerance_of(study), fmin(MAIN_SHARE * w.effect, DBL_MAX));
    size_t enough = paths.count;
    for (size_t too_few = 0; too_few + 1 < enough;) {
        size_t count = (too_few + enough) / 2;
        RT_OWNED char *pattern = NULL;
        RT_TRY(pattern_of(&paths, count, &pattern));
        RT_TRY(rt_make_run(
            study, &(rt_variation){w.variation.replace, {"exact"}, pattern, w.variation.seed},
            rt_phrase_of(" at %zu of %zu sites, and exact elsewhere", count, paths.count).text));
        double effect = effect_of(study, study->runs.count - 1);
        *(effect > threshold ? &enough : &too_few) = count;
        w.effect = effect > threshold ? effect : w.effect;
    }
    if (enough == 0)
        return RT_OK;
    rt_add_text(culprits, paths.items[enough - 1]);
    return add_culprit(study, &audit, paths.items[enough - 1], w.effect);
}

/* Tries every variation on the other sites, from the latest witness on, until one moves the answer.
 */
static rt_status try_cure(rt_study *study, const char *culprits, witness *w) {
    uint64_t seeds = study->settings->variations + 1;
    uint64_t first = w->variation.seed;
    w->effect = 0;
    for (uint64_t i = 0; i < seeds && w->effect <= tolerance_of(study); i++) {
        rt_variation rest = variation_of(study, (first + i) % seeds);
        RT_TRY(rt_make_run(
            study, &(rt_variation){{"exact"}, rest.replace, culprits, rest.seed},
            rt_phrase_of(" at the culprits, and %s elsewhere", rest.replace.text).text));
        *w = (witness){rest, study->runs.count - 1, effect_of(study, study->runs.count - 1)};
    }
    return RT_OK;
}

rt_status rt_locate_culprits(rt_study *study) {
    __attribute__((cleanup(rt_texts_clear))) rt_texts culprits = {0};
    RT_OWNED char *pattern = NULL;
    if (study->runs.items[RT_EXACT_RUN].failed)
        return RT_OK;
    witness w = first_witness(study);
    for (size_t round = 0; round < MOST_CULPRITS && w.effect > tolerance_of(study); round++) {
        RT_TRY(bisect(study, w, &culprits));
        if (culprits.count == round)
            break;
        rt_release(&pattern);
        RT_TRY(pattern_of(&culprits, culprits.count, &pattern));
        RT_TRY(try_cure(study, pattern, &w));
    }
    if (!pattern)
        return RT_OK;
    study->result->document.cured = rt_flag_of(w.effect <= tolerance_of(study));
    RT_OWNED char *cure = rt_command_for(
        study, &(rt_variation){.replace = {"exact"},
                               .only = study->result->document.cured == RT_YES ? pattern : NULL});
    rt_set_text(&study->result->cure, cure ? cure : "");
    return rt_records_status();
}
