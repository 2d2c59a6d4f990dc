#include "sensitivity/attribution.h"

#include "compare/bookkeeping.h"
#include "sensitivity/evidence.h"
#include "sensitivity/movers.h"
#include "sensitivity/output.h"
#include "sensitivity/tolerances.h"

/* A move stands out from a value's own wandering if it is this many times as large. */
#define MARGIN_OVER_WANDERING 1000.0

/* A sensitive value has been shown to repeat, so one run that differs is enough for each mover. The
 * planned runs are not all: threads may change a value only now and then. */
static rt_choices movers_of(const rt_study *study, size_t value) {
    rt_choices movers = 0;
    for (size_t run = study->exact_run; run < study->runs.count; run++) {
        rt_mover mover = study->runs.items[run].mover;
        size_t reference = RT_BASELINE;
        if (rt_mover_info_of(mover)->starts_from_exact &&
            !study->runs.items[study->exact_run].failed)
            reference = study->exact_run;
        if (rt_run_counts_for(study, value, run) && rt_runs_differ_in(study, value, reference, run))
            movers |= RT_CHOICE(mover);
    }
    if (study->values.items[value].evidence.varies_elsewhere)
        movers |= RT_CHOICE(RT_RERUN);
    return movers;
}

/* Threads may blur a result's last digits in every run, while the rank count changes its third. */
static void look_past_wandering(rt_study *study, size_t value) {
    rt_studied_value *v = &study->values.items[value];
    double wandering = 0;
    for (size_t run = 0; run < study->runs.count; run++)
        if (rt_run_counts_for(study, value, run) && !rt_has_other_split(study, run))
            wandering = fmax(wandering, rt_move_between(study, value, RT_BASELINE, run).relative);
    if (wandering == 0 || wandering >= RT_CLOSEST_TIMINGS)
        return;
    for (size_t run = study->exact_run; run < rt_planned_runs_made(study); run++) {
        if (!rt_run_counts_for(study, value, run) || !rt_has_other_split(study, run))
            continue;
        rt_move move = rt_move_between(study, value, RT_BASELINE, run);
        if (move.relative <= MARGIN_OVER_WANDERING * wandering)
            continue;
        v->verdict = RT_SENSITIVE;
        v->moved_by |= RT_CHOICE(study->runs.items[run].mover);
        v->evidence.is_past_tolerance |= rt_excess_of(move, v->tolerance) > 0;
    }
}

void rt_attribute_moves(rt_study *study) {
    for (size_t value = 0; value < study->values.count; value++) {
        rt_studied_value *v = &study->values.items[value];
        if (v->verdict == RT_SENSITIVE)
            v->moved_by = movers_of(study, value);
        if (v->evidence.varies_anyway && v->evidence.has_moved && !v->evidence.is_assumed &&
            study->result->start == RT_STARTS_ALIKE) {
            v->moved_by = RT_CHOICE(RT_RERUN);
            if (v->evidence.moves_with_split && rt_looks_like_an_answer(study, value))
                look_past_wandering(study, value);
        }
        if (v->verdict == RT_SENSITIVE && v->evidence.is_past_tolerance)
            study->result->movers |= v->moved_by;
    }
}
