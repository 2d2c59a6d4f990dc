#include "sensitivity/verdicts.h"

#include "sensitivity/runs.h"

enum { MOST_REPEATS = 3, FEW_DIGITS = 4 };

double rt_move_between(const rt_study *study, size_t value, size_t from, size_t to) {
    rt_reading a = rt_reading_of(study, value, from);
    rt_reading b = rt_reading_of(study, value, to);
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
            rt_reading baseline = rt_reading_of(study, value, RT_BASELINE);
            bool is_like_one = baseline.digits <= FEW_DIGITS &&
                               (!baseline.is_whole || values[value].is_near_clock);
            for (size_t run = RT_EXACT_RUN; run < rt_planned_runs(study) && is_like_one; run++)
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
    for (size_t run = RT_EXACT_RUN, most = 0; run < rt_planned_runs(study); run++) {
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

rt_status rt_judge_values(rt_study *study) {
    RT_TRY(RT_NEW(study->varies_anyway, study->watcher.values.count));
    RT_TRY(RT_NEW(study->is_past_tolerance, study->watcher.values.count));
    compare_equal_runs(study, RT_BASELINE, RT_SECOND_PLAIN);
    if (study->settings->pattern_count == 0)
        RT_TRY(confirm_moves(study));
    return RT_OK;
}
