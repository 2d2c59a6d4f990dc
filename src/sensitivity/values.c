#include "sensitivity/values.h"

#include "sensitivity/verdicts.h"

enum { MOST_LISTED = 1000 };

/* A spread of 1e-5 of the baseline leaves 5 digits, if that many were printed. */
static uint64_t stable_digits_of(const rt_watched_value *v) {
    if (v->relative_move == 0)
        return v->printed_digits;
    double digits = isinf(v->relative_move) ? 0 : floor(-log10(v->spread / fabs(v->baseline)));
    return (uint64_t)fmin(fmax(digits, 0), (double)v->printed_digits);
}

/* The value's figures and verdict, from all runs that ended well. The record gets no texts or
 * lists, so it owns no memory. */
static rt_watched_value measure(const rt_study *study, size_t value) {
    rt_watched_value v = rt_watched_value_blank();
    double least = v.baseline = rt_reading_of(study, value, RT_BASELINE).value;
    double greatest = least;
    v.relative_move = 0;
    for (size_t run = 0; run < study->runs.count; run++) {
        rt_reading reading = rt_reading_of(study, value, run);
        if (study->runs.items[run].failed)
            continue;
        v.relative_move = fmax(v.relative_move, rt_move_between(study, value, RT_BASELINE, run));
        if (!reading.found || !isfinite(reading.value))
            continue;
        least = fmin(least, reading.value);
        greatest = fmax(greatest, reading.value);
        v.printed_digits = RT_MAX(v.printed_digits, (uint64_t)reading.digits);
    }
    v.spread = least == greatest ? 0 : greatest - least;
    v.stable_digits = stable_digits_of(&v);
    v.verdict = rt_response_of(study, value);
    v.within_tolerance = v.verdict == RT_SENSITIVE && v.relative_move <= study->settings->tolerance;
    return v;
}

static rt_status list_value(const rt_study *study, size_t value) {
    rt_watched_value *v;
    RT_TRY(RT_APPEND_RECORD(rt_watched_value, study->result->document.results, v));
    *v = measure(study, value);
    rt_set_text(&v->name, study->watcher.values.items[value].name);
    rt_phrase lost = {""};
    for (size_t run = 0; run < rt_planned_runs(study); run++) {
        rt_reading reading = rt_reading_of(study, value, run);
        bool failed = study->runs.items[run].failed;
        rt_add_number(&v->values, reading.found && !failed ? reading.value : NAN);
        if (!failed && (!reading.found || !isfinite(reading.value)) &&
            rt_move_between(study, value, RT_BASELINE, run) > 0)
            rt_phrase_list(&lost, study->result->document.run_log.items[run].name);
    }
    if (lost.text[0])
        rt_add_note(&v->notes, "It is missing, NaN or infinite under %.300s.", lost.text);
    return RT_OK;
}

typedef struct sort_key {
    rt_response verdict;
    double move;
    size_t value;
} sort_key;

static int least_stable_first(const void *a, const void *b) {
    const sort_key *x = a;
    const sort_key *y = b;
    if (x->verdict != y->verdict)
        return RT_COMPARE(x->verdict, y->verdict);
    if (x->move != y->move)
        return RT_COMPARE(y->move, x->move);
    return RT_COMPARE(x->value, y->value);
}

rt_status rt_list_values(rt_study *study) {
    rt_sensitivity_result *result = &study->result->document;
    bool has_patterns = study->settings->pattern_count > 0;
    RT_OWNED sort_key *order = NULL;
    RT_TRY(RT_NEW(order, study->watcher.values.count));
    RT_TRY(RT_NEW(study->is_past_tolerance, study->watcher.values.count));
    for (size_t value = 0; value < study->watcher.values.count; value++) {
        rt_watched_value v = measure(study, value);
        /* A count of lines is no number that the job printed, so it is listed only if it moved. */
        bool counts_lines = !has_patterns && !rt_is_on_a_line(&study->watcher.values.items[value]);
        if (counts_lines && v.verdict != RT_SENSITIVE)
            continue;
        order[result->values_compared++] = (sort_key){v.verdict, v.relative_move, value};
        result->sensitive_values += v.verdict == RT_SENSITIVE;
        result->varying_values += v.verdict == RT_VARIES_ANYWAY;
        study->is_past_tolerance[value] = v.verdict == RT_SENSITIVE && !v.within_tolerance;
    }
    if (!has_patterns)
        qsort(order, result->values_compared, sizeof *order, least_stable_first);
    for (size_t i = 0; i < RT_MIN(result->values_compared, MOST_LISTED); i++)
        RT_TRY(list_value(study, order[i].value));
    return rt_records_status();
}
