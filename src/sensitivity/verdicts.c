#include "sensitivity/verdicts.h"

#include "sensitivity/runs.h"

enum { MOST_REPEATS = 3, MOST_DIGITS_OF_A_TIMING = 4 };

double rt_move_between(const rt_study *study, size_t value, size_t from, size_t to) {
    rt_reading a = rt_reading_of(study, value, from);
    rt_reading b = rt_reading_of(study, value, to);
    if (rt_is_on_a_line(&study->watcher.values.items[value]) && (!a.found || !b.found))
        return 0;
    return rt_relative_move(a, b);
}

/* Whether the value differs from the baseline in this run, and the sums are still the suspect. */
static bool has_moved(const rt_study *study, size_t value, size_t run) {
    return !study->varies_anyway[value] && !study->runs.items[run].failed &&
           rt_move_between(study, value, RT_BASELINE, run) > 0;
}

static bool has_moved_in_any_run(const rt_study *study, size_t value) {
    for (size_t run = RT_EXACT_RUN; run < rt_planned_runs(study); run++)
        if (has_moved(study, value, run))
            return true;
    return false;
}

/* Both runs had the same sums, so a value in which they differ has another cause. */
static void compare_with_rerun(rt_study *study, size_t run, size_t rerun) {
    if (study->runs.items[rerun].failed)
        return;
    for (size_t value = 0; value < study->watcher.values.count; value++)
        study->varies_anyway[value] |= rt_move_between(study, value, run, rerun) > 0;
}

/* A whole number is more likely a count of something, unless its line speaks of time. */
static bool looks_like_a_timing(const rt_study *study, size_t value) {
    rt_reading baseline = rt_reading_of(study, value, RT_BASELINE);
    return baseline.digits <= MOST_DIGITS_OF_A_TIMING &&
           (!baseline.is_whole || study->watcher.values.items[value].is_near_clock);
}

/* The values from `first` to before `end` are those of one line. The line is taken to hold timings
 * if it speaks of time, or if one of its values is known to vary anyway. */
static void assume_timings_in_line(rt_study *study, size_t first, size_t end) {
    bool has_timings = study->watcher.values.items[first].is_near_clock;
    for (size_t value = first; value < end; value++)
        has_timings |= study->varies_anyway[value];
    if (!has_timings)
        return;
    for (size_t value = first; value < end; value++)
        if (looks_like_a_timing(study, value) && has_moved_in_any_run(study, value)) {
            study->varies_anyway[value] = true;
            study->result->assumed_timings++;
        }
}

/* A timing such as "0.02 s" can come out the same in any number of reruns, so reruns alone cannot
 * expose it. The rest of its line can. This is only a guess, and the report says so. */
static void assume_timings(rt_study *study) {
    const rt_value *values = study->watcher.values.items;
    size_t first = 0;
    while (first < study->watcher.values.count) {
        size_t end = first + 1;
        while (end < study->watcher.values.count && values[end].line == values[first].line)
            end++;
        if (rt_is_on_a_line(&values[first]))
            assume_timings_in_line(study, first, end);
        first = end;
    }
}

/* Finds the varied run that moved the most values that are not confirmed yet, since repeating that
 * run settles the most. It returns false if no run moved any such value. */
static bool find_run_to_repeat(const rt_study *study, const bool *is_confirmed, size_t *best) {
    size_t most_moved = 0;
    for (size_t run = RT_EXACT_RUN; run < rt_planned_runs(study); run++) {
        size_t moved = 0;
        for (size_t value = 0; value < study->watcher.values.count; value++)
            moved += !is_confirmed[value] && has_moved(study, value, run);
        if (moved > most_moved) {
            most_moved = moved;
            *best = run;
        }
    }
    return most_moved > 0;
}

/* A change is confirmed when a rerun with the same seed repeats it. A value that the rerun gives
 * differently varies anyway. Runs are costly, so only a few are repeated, and a change that none of
 * them tests still counts as caused by the sums. */
static rt_status confirm_moves(rt_study *study) {
    RT_OWNED bool *is_confirmed = NULL;
    RT_TRY(RT_NEW(is_confirmed, study->watcher.values.count));
    assume_timings(study);
    size_t run = 0;
    for (int repeats = 0; repeats < MOST_REPEATS && find_run_to_repeat(study, is_confirmed, &run);
         repeats++) {
        rt_variation same = rt_planned_variation(study, run);
        RT_TRY(rt_make_run(study, &same, " again, to tell timings from results"));
        compare_with_rerun(study, run, study->runs.count - 1);
        for (size_t value = 0; value < study->watcher.values.count; value++)
            is_confirmed[value] |= has_moved(study, value, run);
        assume_timings(study); /* the rerun may have exposed a timing on another line */
    }
    return RT_OK;
}

rt_status rt_judge_values(rt_study *study) {
    RT_TRY(RT_NEW(study->varies_anyway, study->watcher.values.count));
    compare_with_rerun(study, RT_BASELINE, RT_SECOND_PLAIN);
    return study->settings->pattern_count == 0 ? confirm_moves(study) : RT_OK;
}

rt_response rt_response_of(const rt_study *study, size_t value) {
    if (study->varies_anyway[value])
        return RT_VARIES_ANYWAY;
    for (size_t run = 0; run < study->runs.count; run++)
        if (has_moved(study, value, run))
            return RT_SENSITIVE;
    return RT_UNAFFECTED;
}
