#include "sensitivity/answer.h"

#include "sensitivity/evidence.h"
#include "sensitivity/output.h"
#include "sensitivity/values.h"

/* What the values show, taken together. */
typedef struct tally {
    bool has_finding, has_sensitive, has_open_finding;
    bool has_compared, has_steady, has_steady_result, has_varying_result, has_changed_input,
        has_appended_result;
} tally;

/* Whether the plain runs agreed on the value before an interruption, and a later one does not. */
static bool changed_at_interruption(const rt_study *study, size_t value) {
    const rt_logged_run *log = study->result->document.run_log.items;
    bool has_changed = false;
    if (!log[RT_BASELINE].resumed || !log[RT_SECOND_PLAIN].resumed)
        return false;
    for (size_t run = RT_SECOND_PLAIN; run < study->runs.count; run++) {
        const rt_trial_run *trial = &study->runs.items[run];
        if (trial->failed || trial->command != study->runs.items[RT_BASELINE].command ||
            !rt_runs_differ_in(study, value, RT_BASELINE, run))
            continue;
        if (log[run].resumed)
            return false;
        has_changed = true;
    }
    return has_changed;
}

static tally tally_values(const rt_study *study) {
    tally t = {0};
    for (size_t value = 0; value < study->values.count; value++) {
        const rt_studied_value *v = &study->values.items[value];
        t.has_sensitive |= v->verdict == RT_SENSITIVE;
        t.has_finding |= v->verdict == RT_SENSITIVE && v->evidence.is_past_tolerance;
        t.has_open_finding |= v->verdict == RT_CANNOT_TELL && v->evidence.is_past_tolerance;
        if (!rt_is_listed(study, v) && v->value->kind != RT_WHOLE_FILE)
            continue;
        bool is_steady = v->verdict != RT_VARIES_ANYWAY;
        rt_reading baseline = rt_reading_of(study, value, RT_BASELINE);
        bool may_be_an_input = v->value->kind == RT_NUMBER_ON_A_LINE && !baseline.is_text &&
                               !rt_has_busy_digits(baseline, RT_DIGITS_OF_A_RESULT);
        bool is_answer = rt_looks_like_an_answer(study, value);
        t.has_compared = true;
        t.has_steady |= is_steady;
        t.has_steady_result |=
            is_steady && rt_looks_like_a_result(study, value) && !may_be_an_input;
        t.has_varying_result |= !is_steady && is_answer;
        t.has_appended_result |= is_answer && study->sources.items[v->source].is_appended;
        t.has_changed_input |= !is_steady && is_answer && changed_at_interruption(study, value);
    }
    return t;
}

static bool has_failure(const rt_study *study, bool with_other_split) {
    const rt_sensitivity_result *document = &study->result->document;
    for (size_t i = 0; i < document->failures.count; i++)
        if (rt_changes_split(document->failures.items[i].varies) == with_other_split)
            return true;
    return false;
}

/* A user who watches the final result may know that the method depends on the rank count. But the
 * thread count seldom changes a method, and a race can spare the printed values by luck. */
static bool do_sums_part(const rt_study *study) {
    const rt_study_result *result = study->result;
    if (!result->document.divergence || result->document.divergence->kind != RT_BEYOND_ROUNDING)
        return false;
    return result->diverging_by == RT_THREADS ||
           (result->diverging_by == RT_RANKS && !result->has_patterns && !result->has_watched_file);
}

rt_answer rt_answer_of(const rt_study *study) {
    const rt_study_result *result = study->result;
    tally t = tally_values(study);
    if (result->start != RT_STARTS_ALIKE)
        return RT_RUNS_START_APART;
    if (t.has_changed_input)
        return RT_CHANGED_WHILE_INTERRUPTED;
    if (has_failure(study, false) && !result->fails_by_chance)
        return RT_ORDER_BREAKS_IT;
    if (t.has_finding)
        return RT_MOVED;
    if (result->fails_by_chance)
        return RT_FAILS_BY_CHANCE;
    if (has_failure(study, true))
        return RT_FAILS_ON_ANOTHER_SPLIT;
    if (!result->document.varied)
        return result->document.replaced_calls > 0 ? RT_TOO_FEW_RANKS : RT_NO_SUM_REPLACED;
    if (t.has_appended_result)
        return RT_RESULTS_ARE_APPENDED;
    if (t.has_open_finding)
        return RT_CHANGE_IS_UNPROVEN;
    if (t.has_sensitive || result->document.undecided_values > 0)
        return RT_MOVED_WITHIN_TOLERANCE;
    if (!t.has_compared)
        return RT_NOTHING_TO_COMPARE;
    if (!t.has_steady || (t.has_varying_result && !t.has_steady_result))
        return RT_RESULTS_VARY_ANYWAY;
    return do_sums_part(study) ? RT_SUMS_PART : RT_STEADY;
}
