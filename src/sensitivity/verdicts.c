/* Tells what the reductions move from what varies anyway. */
#include "sensitivity/study.h"

enum { MOST_REPEATS = 3, MOST_LISTED = 1000, FEW_DIGITS = 4 };

static rt_reading reading_of(const rt_study *study, size_t value, size_t run) {
    return study->runs.items[run].readings[value];
}

static size_t planned_runs(const rt_study *study) {
    return RT_FIRST_VARIATION + study->settings->variations;
}

double rt_move_between(const rt_study *study, size_t value, size_t from, size_t to) {
    rt_reading a = reading_of(study, value, from);
    rt_reading b = reading_of(study, value, to);
    return study->watcher.values.items[value].line > 0 && (!a.found || !b.found)
               ? 0
               : rt_relative_move(a, b);
}

static bool has_moved(const rt_study *study, size_t value, size_t run) {
    return !study->varies_anyway[value] && !study->runs.items[run].failed &&
           rt_move_between(study, value, RT_BASELINE, run) > 0;
}

static void compare_equal_runs(rt_study *study, size_t a, size_t b) {
    for (size_t value = 0; value < study->watcher.values.count && !study->runs.items[b].failed;
         value++)
        study->varies_anyway[value] |= rt_move_between(study, value, a, b) > 0;
}

/* A timing of few digits can come out equal in any number of runs. Its line gives it away. */
static void assume_timings(rt_study *study) {
    const rt_value *values = study->watcher.values.items;
    for (size_t first = 0, end; first < study->watcher.values.count; first = end) {
        bool is_timed = values[first].is_near_clock;
        for (end = first;
             end < study->watcher.values.count && values[end].line == values[first].line; end++)
            is_timed |= study->varies_anyway[end];
        for (size_t value = first; value < end && is_timed && values[value].line > 0; value++) {
            rt_reading baseline = reading_of(study, value, RT_BASELINE);
            bool is_like_one = baseline.digits <= FEW_DIGITS &&
                               (!baseline.is_whole || values[value].is_near_clock);
            for (size_t run = RT_EXACT_RUN; run < planned_runs(study) && is_like_one; run++)
                if (has_moved(study, value, run)) {
                    study->varies_anyway[value] = true;
                    study->result->assumed_timings++;
                }
        }
    }
}

/* The run that moved the most values that no repeated run has moved; 0 if there is none. */
static size_t run_to_repeat(const rt_study *study, const bool *is_confirmed) {
    size_t best = 0;
    for (size_t run = RT_EXACT_RUN, most = 0; run < planned_runs(study); run++) {
        size_t count = 0;
        for (size_t value = 0; value < study->watcher.values.count; value++)
            count += !is_confirmed[value] && has_moved(study, value, run);
        best = count > most ? run : best;
        most = RT_MAX(most, count);
    }
    return best;
}

/* What the sums move, the same sums move again. */
static rt_status confirm_moves(rt_study *study) {
    RT_OWNED bool *is_confirmed = NULL;
    RT_TRY(RT_NEW(is_confirmed, study->watcher.values.count));
    for (size_t repeats = 0, run; assume_timings(study),
                repeats < MOST_REPEATS && (run = run_to_repeat(study, is_confirmed));
         repeats++) {
        rt_variation again = run == RT_EXACT_RUN ? (rt_variation){.replace = {"exact"}}
                                                 : rt_variation_of(study, run - RT_EXACT_RUN);
        RT_TRY(rt_make_run(study, &again, " again, to tell timings from results"));
        compare_equal_runs(study, run, study->runs.count - 1);
        for (size_t value = 0; value < study->watcher.values.count; value++)
            is_confirmed[value] |= has_moved(study, value, run);
    }
    return RT_OK;
}

static uint64_t stable_digits_of(const rt_watched_value *v) {
    if (v->relative_move == 0)
        return v->printed_digits;
    double digits = isinf(v->relative_move) ? 0 : floor(-log10(v->spread / fabs(v->baseline)));
    return (uint64_t)fmin(fmax(digits, 0), (double)v->printed_digits);
}

/* All but its texts and lists. */
static rt_watched_value measure(const rt_study *study, size_t value) {
    rt_watched_value v = rt_watched_value_blank();
    double least = v.baseline = reading_of(study, value, RT_BASELINE).value;
    double greatest = least;
    v.relative_move = 0;
    for (size_t run = 0; run < study->runs.count; run++) {
        rt_reading reading = reading_of(study, value, run);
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
    for (size_t run = 0; run < planned_runs(study); run++) {
        rt_reading reading = reading_of(study, value, run);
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
static rt_status list_values(rt_study *study) {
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

rt_status rt_judge_values(rt_study *study) {
    RT_TRY(RT_NEW(study->varies_anyway, study->watcher.values.count));
    RT_TRY(RT_NEW(study->is_past_tolerance, study->watcher.values.count));
    compare_equal_runs(study, RT_BASELINE, RT_SECOND_PLAIN);
    if (study->settings->pattern_count == 0)
        RT_TRY(confirm_moves(study));
    return list_values(study);
}
