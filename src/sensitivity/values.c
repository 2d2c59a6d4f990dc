#include "sensitivity/values.h"

#include "sensitivity/verdicts.h"

enum { MOST_LISTED = 1000 };

static uint64_t stable_digits_of(const rt_watched_value *v) {
    if (v->relative_move == 0)
        return v->printed_digits;
    double digits = isinf(v->relative_move) ? 0 : floor(-log10(v->spread / fabs(v->baseline)));
    return (uint64_t)fmin(fmax(digits, 0), (double)v->printed_digits);
}

/* All but its texts and lists. */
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
    v.verdict = study->varies_anyway[value] ? RT_VARIES_ANYWAY
                : v.relative_move > 0       ? RT_SENSITIVE
                                            : RT_UNAFFECTED;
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

typedef struct standing {
    rt_response verdict;
    double move;
    size_t value;
} standing;

static int least_stable_first(const void *a, const void *b) {
    const standing *x = a;
    const standing *y = b;
    return x->verdict != y->verdict ? RT_COMPARE(x->verdict, y->verdict)
           : x->move != y->move     ? RT_COMPARE(y->move, x->move)
                                    : RT_COMPARE(x->value, y->value);
}

/* A count of lines is a value only if it changed. */
rt_status rt_list_values(rt_study *study) {
    rt_sensitivity_result *result = &study->result->document;
    bool has_patterns = study->settings->pattern_count > 0;
    RT_OWNED standing *order = NULL;
    RT_TRY(RT_NEW(order, study->watcher.values.count));
    for (size_t value = 0; value < study->watcher.values.count; value++) {
        rt_watched_value v = measure(study, value);
        if (!has_patterns && study->watcher.values.items[value].line == 0 &&
            v.verdict != RT_SENSITIVE)
            continue;
        order[result->values_compared++] = (standing){v.verdict, v.relative_move, value};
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
