#include "sensitivity/verdicts.h"

#include "sensitivity/evidence.h"
#include "sensitivity/output.h"
#include "sensitivity/runs.h"
#include "sensitivity/sums.h"
#include "sensitivity/tolerances.h"

enum { MOST_RUNS_TO_ACCUSE = 20, MOST_RUNS_FOR_OTHER_VALUES = 3, READINGS_OF_A_VARIED_RESULT = 4 };

/* The largest chance of a coincidence at which we blame the sums. For a result that takes many
 * readings, the chance that we work out is far too high, so a loose limit will do. So it will for a
 * result that moves with the split, since few runs vary that. For one with
 * only a few readings it is about right, and a job also prints many short numbers, so those get a
 * strict limit. So does every value of a job whose own terms differ between reruns, as with
 * threads. A change within the tolerance fails no check, and is not worth many runs. */
#define CHANCE_FOR_A_VARIED_RESULT 2e-3
#define CHANCE_FOR_OTHER_VALUES 1e-4
#define CHANCE_IN_A_NOISY_JOB 1e-5
#define CHANCE_WITHIN_TOLERANCE 2e-2

#define NO_VALUE SIZE_MAX

static const rt_evidence *evidence_of(const rt_study *study, size_t value) {
    return &study->values.items[value].evidence;
}

static bool is_open(const rt_study *study, size_t value) {
    return rt_is_open(evidence_of(study, value));
}

static double chance_allowed_for(const rt_study *study, size_t value) {
    if (study->result->terms_vary)
        return CHANCE_IN_A_NOISY_JOB;
    if (!evidence_of(study, value)->is_past_tolerance)
        return CHANCE_WITHIN_TOLERANCE;
    bool is_varied = evidence_of(study, value)->distinct_readings >= READINGS_OF_A_VARIED_RESULT ||
                     evidence_of(study, value)->moves_with_split;
    return is_varied && rt_looks_like_a_result(study, value) ? CHANCE_FOR_A_VARIED_RESULT
                                                             : CHANCE_FOR_OTHER_VALUES;
}

/* At 1 or less, the chance is small enough. */
static double doubt_of(const rt_study *study, size_t value) {
    return evidence_of(study, value)->chance / chance_allowed_for(study, value);
}

static bool makes_a_better_case(const rt_study *study, size_t value, size_t other) {
    const rt_evidence *a = evidence_of(study, value);
    const rt_evidence *b = evidence_of(study, other);
    if (a->is_past_tolerance != b->is_past_tolerance)
        return a->is_past_tolerance;
    if (a->was_repeated != b->was_repeated)
        return a->was_repeated;
    return doubt_of(study, value) < doubt_of(study, other);
}

/* The open value that is closest to proving the case; NO_VALUE if none is open. */
static size_t best_case(const rt_study *study) {
    size_t best = NO_VALUE;
    for (size_t value = 0; value < study->values.count; value++)
        if (is_open(study, value) && (best == NO_VALUE || makes_a_better_case(study, value, best)))
            best = value;
    return best;
}

/* Something may have changed for good during the study, such as the date or a warm cache. Only a
 * plain run after the varied ones can show that. */
static bool has_late_plain_run(const rt_study *study) {
    for (size_t run = rt_planned_runs(study); run < study->runs.count; run++)
        if (!study->runs.items[run].failed &&
            study->runs.items[run].command == study->runs.items[RT_BASELINE].command)
            return true;
    return false;
}

static bool moves(const rt_study *study, size_t value, size_t run) {
    return rt_run_counts_for(study, value, run) &&
           rt_runs_differ_in(study, value, RT_BASELINE, run);
}

static size_t count_unrepeated_moves(const rt_study *study, size_t run) {
    size_t count = 0;
    for (size_t value = 0; value < study->values.count; value++)
        count += is_open(study, value) && !evidence_of(study, value)->was_repeated &&
                 moves(study, value, run);
    return count;
}

/* Of the planned runs that moved the value, or any open one if that is NO_VALUE, this picks the one
 * to repeat. A run that has been repeated before adds most to the case. Among the rest, the one
 * that moved the most values settles the most. It returns the baseline if there is none. */
static size_t run_to_repeat(const rt_study *study, size_t value) {
    size_t best = RT_BASELINE;
    size_t best_score = 0;
    for (size_t run = study->exact_run; run < rt_planned_runs(study); run++) {
        if (study->runs.items[run].failed || (value != NO_VALUE && !moves(study, value, run)))
            continue;
        size_t score = count_unrepeated_moves(study, run);
        if (value != NO_VALUE)
            score += rt_runs_with_command_of(study, run) * (study->values.count + 1);
        if (score > best_score) {
            best_score = score;
            best = run;
        }
    }
    return best;
}

static size_t count_runs_that_agree(const rt_study *study, size_t value, size_t run) {
    size_t count = 0;
    for (size_t i = 0; i < study->runs.count; i++)
        count += !study->runs.items[i].failed && !rt_runs_differ_in(study, value, run, i);
    return count;
}

static rt_status note_whether_terms_vary(rt_study *study, size_t run, size_t rerun) {
    rt_sums_compared sums;
    if (study->result->terms_vary || study->runs.items[rerun].failed ||
        rt_has_other_split(study, run))
        return RT_OK;
    RT_TRY(rt_compare_sums(study, run, rerun, &sums));
    study->result->terms_vary = sums.differ_by_rounding;
    return RT_OK;
}

/* Repeats planned runs, one or two. A rerun that fails shows a job that fails by chance. */
static rt_status repeat_runs(rt_study *study, const size_t *runs, size_t count) {
    rt_variation same[2] = {0};
    size_t first = study->runs.count;
    for (size_t i = 0; i < count; i++)
        same[i] = rt_planned_variation(study, runs[i]);
    RT_TRY(rt_make_runs(study, same, count, " again, to see whether a change repeats"));
    for (size_t i = 0; i < count; i++) {
        if (study->runs.items[first + i].failed != study->runs.items[runs[i]].failed)
            study->result->fails_by_chance = true;
        else
            RT_TRY(note_whether_terms_vary(study, runs[i], first + i));
    }
    return rt_weigh_evidence(study);
}

/* A repeat of the rarer reading is less likely to agree by luck, so it says more. */
static rt_status test_case(rt_study *study, size_t value) {
    size_t varied = run_to_repeat(study, value);
    if (!has_late_plain_run(study))
        return repeat_runs(study, (size_t[]){varied, RT_BASELINE}, 2);
    bool plain_is_rarer = count_runs_that_agree(study, value, RT_BASELINE) <
                          count_runs_that_agree(study, value, varied);
    if (plain_is_rarer && evidence_of(study, value)->was_repeated)
        return repeat_runs(study, (size_t[]){RT_BASELINE}, 1);
    return repeat_runs(study, &varied, 1);
}

static bool is_proven(const rt_study *study, size_t value) {
    return value != NO_VALUE && evidence_of(study, value)->was_repeated &&
           has_late_plain_run(study) && doubt_of(study, value) <= 1;
}

/* A rerun that is made for another value may still overturn the case, so each round asks anew. */
static rt_status make_case(rt_study *study) {
    size_t last_run = study->runs.count + MOST_RUNS_TO_ACCUSE;
    size_t runs_for_others = 0;
    for (size_t value; (value = best_case(study)) != NO_VALUE && study->runs.count < last_run;) {
        if (!is_proven(study, value)) {
            RT_TRY(test_case(study, value));
            continue;
        }
        size_t run = run_to_repeat(study, NO_VALUE);
        if (run == RT_BASELINE || runs_for_others++ == MOST_RUNS_FOR_OTHER_VALUES)
            break;
        RT_TRY(repeat_runs(study, &run, 1));
    }
    return RT_OK;
}

/* A failure counts against the sums if it repeats with its seed, while a plain run still ends well.
 */
static rt_status repeat_first_failure(rt_study *study) {
    for (size_t run = study->exact_run; run < rt_planned_runs_made(study); run++)
        if (study->runs.items[run].failed)
            return repeat_runs(study, (size_t[]){run, RT_BASELINE}, 2);
    return RT_OK;
}

static rt_response verdict_on(const rt_study *study, size_t value, bool case_is_proven) {
    const rt_evidence *e = evidence_of(study, value);
    if (!study->result->document.varied || study->result->start != RT_STARTS_ALIKE)
        return RT_CANNOT_TELL;
    if (e->varies_anyway)
        return RT_VARIES_ANYWAY;
    if (!e->has_moved)
        return RT_UNAFFECTED;
    return case_is_proven && e->was_repeated ? RT_SENSITIVE : RT_CANNOT_TELL;
}

rt_status rt_judge_values(rt_study *study) {
    RT_TRY(rt_weigh_evidence(study));
    if (study->result->start == RT_STARTS_ALIKE) {
        RT_TRY(note_whether_terms_vary(study, RT_BASELINE, RT_SECOND_PLAIN));
        RT_TRY(repeat_first_failure(study));
        if (study->result->document.varied)
            RT_TRY(make_case(study));
    }
    bool case_is_proven = is_proven(study, best_case(study));
    for (size_t value = 0; value < study->values.count; value++)
        study->values.items[value].verdict = verdict_on(study, value, case_is_proven);
    return RT_OK;
}
