#include "sensitivity/parting.h"

#include "compare/audits.h"
#include "sensitivity/outrunning.h"
#include "sensitivity/runs.h"

enum { MOST_ROUNDING_RUNS = 24 }; /* audits are slow to read */

/* The run that the others are compared with. */
typedef struct reference {
    size_t run;
    rt_audit_result audit;
    rt_yardstick yardstick;
} reference;

static void reference_clear(reference *r) {
    rt_audit_result_clear(&r->audit);
    rt_yardstick_clear(&r->yardstick);
}

static bool is_planned_and_good(const rt_study *study, size_t run) {
    return run < rt_planned_runs_made(study) && !study->runs.items[run].failed;
}

static bool is_graver(const rt_divergence *a, const rt_divergence *b) {
    if (!b || (b->reason == RT_NO_COMMON_SUM) != (a->reason == RT_NO_COMMON_SUM))
        return !b || b->reason == RT_NO_COMMON_SUM;
    if (a->kind != b->kind)
        return a->kind > b->kind;
    return a->largest_difference > b->largest_difference;
}

static uint64_t count_of(const rt_study *study, size_t run, rt_mover mover) {
    return mover == RT_RANKS ? study->runs.items[run].ranks : study->runs.items[run].threads;
}

static void keep(rt_study *study, size_t from, size_t run, rt_audit_comparison *comparison) {
    rt_study_result *result = study->result;
    rt_divergence *former = result->document.divergence;
    result->document.divergence = comparison->document.divergence;
    comparison->document.divergence = former; /* so that it is freed */
    result->diverging_by = study->runs.items[run].mover;
    result->diverging_counts[0] = count_of(study, from, result->diverging_by);
    result->diverging_counts[1] = count_of(study, run, result->diverging_by);
    result->facts = comparison->facts;
    result->facts.cause_is_known = result->diverging_by != RT_RERUN || result->wandering.causes;
    rt_add_text(&result->document.divergence->between, result->document.run_log.items[from].name);
    rt_add_text(&result->document.divergence->between, result->document.run_log.items[run].name);
}

/* Keeps the comparison if it is the gravest so far. *kind is its kind in any case. */
static rt_status compare_with_audit(rt_study *study, const reference *r, size_t run,
                                    const rt_audit_result *audit, rt_divergence_kind *kind) {
    RT_SCOPED_AUDIT_COMPARISON(comparison);
    rt_status status = rt_compare_audits(&r->audit, audit, &r->yardstick, &comparison);
    if (status == RT_BAD_INPUT && !comparison.document.divergence) { /* they share no call */
        RT_TRY(RT_NEW_RECORD(rt_divergence, comparison.document.divergence));
        rt_set_reason(comparison.document.divergence, RT_NO_COMMON_SUM);
    } else {
        RT_TRY(status);
    }
    rt_divergence *divergence = comparison.document.divergence;
    const char *value = NULL;
    if (rt_is_within_rounding(divergence) && rt_has_other_split(study, run))
        rt_set_reason(divergence, rt_check_against_values(study, r->run, run, divergence,
                                                          &r->yardstick, &value));
    if (value && !rt_is_within_rounding(divergence))
        rt_set_text(&divergence->value, value);
    if (divergence->reason == RT_NO_COMMON_SUM && rt_has_other_split(study, run))
        rt_add_text(&study->result->unjudged_runs, study->result->document.run_log.items[run].name);
    *kind = divergence->kind;
    if (is_graver(divergence, study->result->document.divergence))
        keep(study, r->run, run, &comparison);
    return RT_OK;
}

static rt_status compare_with(rt_study *study, const reference *r, size_t run,
                              rt_divergence_kind *kind) {
    RT_SCOPED_RECORD(rt_audit_result, audit);
    RT_TRY(rt_read_runs_audit(study, run, &audit));
    return compare_with_audit(study, r, run, &audit, kind);
}

/* Takes turns among the rounding runs if there are many, so that both kinds have a share. It sets
 * *widest to the run that moved the sums furthest. */
static rt_status measure_rounding(const rt_study *study, reference *r, size_t *widest) {
    size_t step = RT_CEIL_DIV(study->plan.count, MOST_ROUNDING_RUNS);
    for (size_t run = study->exact_run; run < rt_planned_runs(study); run += step) {
        if (!is_planned_and_good(study, run) || rt_has_other_split(study, run) ||
            !(study->result->document.varied & RT_CHOICE(study->runs.items[run].mover)))
            continue;
        RT_SCOPED_RECORD(rt_audit_result, audit);
        double before = r->yardstick.runs > 0 ? r->yardstick.greatest : -1;
        RT_TRY(rt_read_runs_audit(study, run, &audit));
        RT_TRY(rt_extend_yardstick(&r->audit, &audit, &r->yardstick));
        if (r->yardstick.greatest > before)
            *widest = run;
    }
    return RT_OK;
}

/* Many programs make no MPI call on one rank. The next rank count then takes its place. */
static rt_status find_reference(rt_study *study, reference *r) {
    RT_TRY(rt_read_runs_audit(study, RT_BASELINE, &r->audit));
    if (r->audit.results.count > 0 || study->settings->ranks.count < 3)
        return RT_OK;
    for (size_t run = study->exact_run; run < rt_planned_runs(study); run++)
        if (is_planned_and_good(study, run) && study->runs.items[run].mover == RT_RANKS) {
            rt_add_text(&study->result->unjudged_runs, "the baseline");
            rt_audit_result_clear(&r->audit);
            r->run = run;
            return rt_read_runs_audit(study, run, &r->audit);
        }
    return RT_OK;
}

/* If a result differs between plain runs, a sum that does so may be that result. */
static rt_status compare_plain_runs(rt_study *study, reference *r, rt_divergence_kind *kind) {
    RT_SCOPED_RECORD(rt_audit_result, rerun);
    RT_TRY(rt_read_runs_audit(study, RT_SECOND_PLAIN, &rerun));
    if (!study->result->wandering.name)
        RT_TRY(rt_learn_wandering_sites(&r->audit, &rerun, &r->yardstick));
    return compare_with_audit(study, r, RT_SECOND_PLAIN, &rerun, kind);
}

static void forget_divergence(rt_study *study) {
    rt_divergence_clear(study->result->document.divergence);
    rt_release(&study->result->document.divergence);
}

/* Varied runs are a yardstick only if plain runs agree to within rounding. A fault that strikes at
 * random, such as a race, would be in them too, and would excuse itself.
 *
 * The runs with another split are what the user asked about, so they go before plain runs that
 * agree so well. If there are none, the rounding run that went furthest is shown. */
rt_status rt_judge_parting(rt_study *study) {
    __attribute__((cleanup(reference_clear)))
    reference r = {RT_BASELINE, rt_audit_result_blank(), rt_blank_yardstick()};
    rt_divergence_kind kind = RT_SAME_SUMS;
    size_t widest = RT_BASELINE;
    RT_TRY(find_reference(study, &r));
    if (r.run == RT_BASELINE)
        RT_TRY(compare_plain_runs(study, &r, &kind));
    if (r.run == RT_BASELINE && kind <= RT_ROUNDING)
        RT_TRY(measure_rounding(study, &r, &widest));
    bool has_other_split = false;
    for (size_t run = study->exact_run; run < rt_planned_runs(study); run++) {
        if (!is_planned_and_good(study, run) || !rt_has_other_split(study, run) || run == r.run ||
            (r.run != RT_BASELINE && study->runs.items[run].mover != RT_RANKS))
            continue;
        if (!has_other_split && kind <= RT_ROUNDING && study->result->document.divergence)
            forget_divergence(study);
        has_other_split = true;
        RT_TRY(compare_with(study, &r, run, &(rt_divergence_kind){0}));
    }
    if (!has_other_split && kind == RT_SAME_SUMS && widest != RT_BASELINE)
        RT_TRY(compare_with(study, &r, widest, &kind));
    return rt_records_status();
}
