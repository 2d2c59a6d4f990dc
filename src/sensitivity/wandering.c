#include "sensitivity/wandering.h"

#include "compare/bookkeeping.h"
#include "sensitivity/evidence.h"
#include "sensitivity/movers.h"
#include "sensitivity/output.h"
#include "sensitivity/runs.h"
#include "sensitivity/sums.h"

/* The largest chance of a coincidence at which we name a cause. Four runs that agree, beside four
 * plain ones that all differ, are just enough. */
#define LARGEST_CHANCE 0.02

enum { MOST_RUNS_OF_A_REMEDY = 8, MOST_RESULTS = 64 };

typedef struct indices {
    size_t items[RT_MAX(MOST_RESULTS, 2 * MOST_RUNS_OF_A_REMEDY)];
    size_t count;
} indices;

static void add_index(indices *list, size_t index) {
    if (list->count < RT_LENGTH(list->items))
        list->items[list->count++] = index;
}

static indices plain_runs(const rt_study *study) {
    indices runs = {.count = 0};
    for (size_t run = 0; run < study->runs.count && runs.count < MOST_RUNS_OF_A_REMEDY; run++)
        if (!study->runs.items[run].failed &&
            study->runs.items[run].command == study->runs.items[RT_BASELINE].command)
            add_index(&runs, run);
    return runs;
}

/* A file with a time stamp differs in every run too, and so does a timing with many digits. They
 * are worth more runs only if the job's sums differ as well. */
static bool is_wandering_result(const rt_study *study, size_t value, bool sums_differ) {
    const rt_studied_value *v = &study->values.items[value];
    if (!(v->moved_by & RT_CHOICE(RT_RERUN)) || !v->evidence.varies_anyway ||
        !rt_looks_like_an_answer(study, value) || study->sources.items[v->source].is_appended)
        return false;
    if (sums_differ)
        return true;
    double move = rt_move_between(study, value, RT_BASELINE, RT_SECOND_PLAIN).relative;
    return v->value->kind == RT_MATCH_OF_A_PATTERN || (move > 0 && move < RT_CLOSEST_TIMINGS);
}

static bool all_agree(const rt_study *study, size_t value, const indices *runs) {
    for (size_t i = 0; i < runs->count; i++)
        if (study->runs.items[runs->items[i]].failed ||
            !rt_reading_of(study, value, runs->items[i]).found ||
            rt_runs_differ_in(study, value, runs->items[0], runs->items[i]))
            return false;
    return true;
}

/* The chance that the remedy's runs would agree if it did nothing, so that the readings of those
 * and of the plain runs were dealt at random. */
static double chance_of_agreeing(const rt_study *study, size_t value, const indices *remedied) {
    indices pool = plain_runs(study);
    for (size_t i = 0; i < remedied->count; i++)
        add_index(&pool, remedied->items[i]);
    double total = 0;
    for (size_t first = 0; first < pool.count; first++) {
        double equal = 0;
        for (size_t i = 0; i < pool.count; i++)
            equal += !rt_runs_differ_in(study, value, pool.items[first], pool.items[i]);
        double chance = 1 / (double)pool.count;
        for (size_t dealt = 1; dealt < remedied->count; dealt++)
            chance *= fmax(equal - (double)dealt, 0) / (double)(pool.count - dealt);
        total += chance;
    }
    return total;
}

/* Where a remedy stands after its runs so far. */
typedef struct trial {
    indices runs;
    size_t agreeing; /* the results on which they agree */
    size_t proven;   /* one of those for which that is no coincidence, plus 1; else 0 */
} trial;

static void weigh_trial(const rt_study *study, const indices *results, trial *t) {
    t->agreeing = t->proven = 0;
    for (size_t i = 0; i < results->count; i++) {
        size_t value = results->items[i];
        if (!all_agree(study, value, &t->runs))
            continue;
        t->agreeing++;
        if (!t->proven && chance_of_agreeing(study, value, &t->runs) <= LARGEST_CHANCE)
            t->proven = value + 1;
    }
}

static rt_status run_trial(rt_study *study, rt_choices suspects, const indices *results, trial *t) {
    rt_variation remedy = {.is_remedy = true};
    for (size_t mover = 0; mover < RT_MOVERS; mover++)
        if (suspects & RT_CHOICE(mover))
            rt_mover_info_of((rt_mover)mover)->hold_still(&remedy);
    *t = (trial){.agreeing = results->count};
    while (t->agreeing > 0 && !t->proven && t->runs.count < MOST_RUNS_OF_A_REMEDY) {
        RT_TRY(rt_make_run(study, &remedy, ", to see whether the results then repeat"));
        add_index(&t->runs, study->runs.count - 1);
        weigh_trial(study, results, t);
        if (t->agreeing > 0 && !t->proven && plain_runs(study).count < t->runs.count) {
            RT_TRY(
                rt_make_run(study, &(rt_variation){0}, " again, to see how often results repeat"));
            weigh_trial(study, results, t);
        }
    }
    return RT_OK;
}

/* One proven result shows that the remedy works. Any other needs only to have agreed as well. */
static rt_status try_remedy(rt_study *study, rt_choices suspects, const indices *results) {
    rt_wandering *wandering = &study->result->wandering;
    trial t;
    RT_TRY(run_trial(study, suspects, results, &t));
    wandering->is_undecided |= t.agreeing > 0 && !t.proven;
    if (!t.proven)
        return RT_OK;
    wandering->causes = suspects;
    rt_set_text(&wandering->cure, study->result->document.run_log.items[t.runs.items[0]].command);
    rt_set_text(&wandering->name, study->values.items[t.proven - 1].value->name);
    for (size_t value = 0; value < study->values.count; value++)
        if (is_wandering_result(study, value, true) && all_agree(study, value, &t.runs))
            study->values.items[value].moved_by |= suspects;
    return RT_OK;
}

static rt_status find_suspects(const rt_study *study, rt_choices *suspects) {
    RT_SCOPED_RECORD(rt_audit_result, baseline);
    RT_TRY(rt_read_runs_audit(study, RT_BASELINE, &baseline));
    for (size_t mover = 0; mover < RT_MOVERS; mover++) {
        const rt_mover_info *info = rt_mover_info_of((rt_mover)mover);
        if (info->may_wander && info->may_wander(study, &baseline))
            *suspects |= RT_CHOICE(mover);
    }
    return RT_OK;
}

/* A job's last results have had the most time to part, so they tell the most. */
static indices find_results(const rt_study *study, bool sums_differ) {
    indices results = {.count = 0};
    for (size_t value = study->values.count; value-- > 0;)
        if (is_wandering_result(study, value, sums_differ))
            add_index(&results, value);
    return results;
}

rt_status rt_explain_wandering(rt_study *study) {
    rt_wandering *wandering = &study->result->wandering;
    rt_sums_compared sums;
    if (find_results(study, true).count == 0)
        return RT_OK;
    RT_TRY(rt_compare_sums(study, RT_BASELINE, RT_SECOND_PLAIN, &sums));
    indices results = find_results(study, sums.results_differ || study->result->terms_vary);
    if (results.count == 0)
        return RT_OK;
    rt_set_text(&wandering->name, study->values.items[results.items[0]].value->name);
    RT_TRY(find_suspects(study, &wandering->suspects));
    size_t tried = 0;
    /* The likelier suspects stand later among the movers. */
    for (size_t mover = RT_MOVERS; mover-- > 0 && !wandering->causes;)
        if (wandering->suspects & RT_CHOICE(mover)) {
            RT_TRY(try_remedy(study, RT_CHOICE(mover), &results));
            tried++;
        }
    if (!wandering->causes && tried > 1)
        RT_TRY(try_remedy(study, wandering->suspects, &results));
    return rt_records_status();
}
