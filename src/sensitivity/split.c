#include "sensitivity/split.h"

#include "sensitivity/output.h"

static bool changes_with_split(const rt_study *study, size_t value) {
    for (size_t run = 0; run < study->runs.count; run++)
        if (!study->runs.items[run].failed && rt_has_other_split(study, run) &&
            rt_runs_differ_in(study, value, RT_BASELINE, run))
            return true;
    return false;
}

typedef struct counts {
    double ranks, threads;
} counts;

static counts counts_of(const rt_study *study, size_t run) {
    const rt_trial_run *trial = &study->runs.items[run];
    return (counts){(double)(trial->ranks ? trial->ranks : study->result->document.ranks),
                    (double)RT_MAX(trial->threads, 1)};
}

/* How the value's readings stand to the runs' counts, in every run that printed it. */
typedef struct likeness {
    bool is_ranks, is_threads, is_both; /* it is that count, or their product */
    bool is_at_most_both;               /* as a rank's number is, or a side of a grid of ranks */
} likeness;

static likeness likeness_of(const rt_study *study, size_t value) {
    likeness l = {true, true, true, true};
    for (size_t run = 0; run < study->runs.count; run++) {
        rt_reading reading = rt_reading_of(study, value, run);
        counts c = counts_of(study, run);
        if (study->runs.items[run].failed || !reading.found)
            continue;
        l.is_ranks &= reading.value == c.ranks;
        l.is_threads &= reading.value == c.threads;
        l.is_both &= reading.value == c.ranks * c.threads;
        l.is_at_most_both &= reading.value >= 0 && reading.value <= c.ranks * c.threads;
    }
    return l;
}

/* The index of the first number on the value's line. */
static size_t start_of_line(const rt_study *study, size_t value) {
    const rt_studied_value *values = study->values.items;
    while (value > 0 && values[value - 1].value->line == values[value].value->line)
        value--;
    return value;
}

static bool differ_in_baseline(const rt_study *study, size_t a, size_t b) {
    return rt_move_from(rt_reading_of(study, a, RT_BASELINE), rt_reading_of(study, b, RT_BASELINE))
               .relative > 0;
}

/* For a number on a line that starts with a rank's. All ranks may print one result in that way. But
 * if no other rank prints this number with these words, it is that rank's own share. */
static bool is_share_of_a_rank(const rt_study *study, size_t value) {
    enum { FARTHEST_SIBLING = 4096 }; /* in values, so that the search stays quick */
    const rt_studied_value *own = &study->values.items[value];
    bool has_sibling = false;
    size_t end = RT_MIN(study->values.count, value + FARTHEST_SIBLING);
    for (size_t other = value - RT_MIN(value, FARTHEST_SIBLING); other < end; other++) {
        const rt_studied_value *v = &study->values.items[other];
        if (v->value->split_hint != RT_OF_ONE_RANK || v->source != own->source ||
            v->value->word != own->value->word ||
            !differ_in_baseline(study, start_of_line(study, value), start_of_line(study, other)))
            continue;
        if (!differ_in_baseline(study, value, other))
            return false;
        has_sibling = true;
    }
    return has_sibling;
}

bool rt_describes_split(const rt_study *study, size_t value) {
    const rt_value *v = study->values.items[value].value;
    if (v->kind == RT_MATCH_OF_A_PATTERN || v->kind == RT_WHOLE_FILE ||
        !changes_with_split(study, value))
        return false;
    if (v->kind == RT_COUNT_OF_FILES || v->split_hint == RT_NAMED_FOR_SPLIT ||
        v->subject == RT_MEMORY)
        return true;
    if (v->split_hint == RT_OF_ONE_RANK && is_share_of_a_rank(study, value))
        return true;
    likeness l = likeness_of(study, value);
    return rt_reading_of(study, value, RT_BASELINE).is_whole &&
           (l.is_ranks || l.is_threads || l.is_both ||
            (l.is_at_most_both && v->split_hint != RT_NO_SIGN_OF_SPLIT));
}
