#include "sensitivity/evidence.h"

#include "sensitivity/output.h"
#include "sensitivity/split.h"
#include "sensitivity/sums.h"
#include "sensitivity/tolerances.h"

bool rt_looks_like_a_result(const rt_study *study, size_t value) {
    const rt_value *v = study->values.items[value].value;
    rt_reading baseline = rt_reading_of(study, value, RT_BASELINE);
    if (v->kind == RT_MATCH_OF_A_PATTERN || v->kind == RT_WHOLE_FILE)
        return true;
    bool is_long = !baseline.is_whole && baseline.digits >= RT_DIGITS_OF_A_RESULT;
    return v->kind == RT_NUMBER_ON_A_LINE && v->subject != RT_INCIDENTAL &&
           v->subject != RT_MEMORY && (is_long || baseline.is_text);
}

bool rt_looks_like_an_answer(const rt_study *study, size_t value) {
    const rt_value *v = study->values.items[value].value;
    return rt_looks_like_a_result(study, value) && v->subject != RT_NEAR_CLOCK &&
           !strcasestr(v->name, "time");
}

size_t rt_runs_with_command_of(const rt_study *study, size_t run) {
    size_t count = 0;
    for (size_t i = 0; i < study->runs.count; i++)
        count += !study->runs.items[i].failed &&
                 study->runs.items[i].command == study->runs.items[run].command;
    return count;
}

/* The runs that ended well, in groups that had the same sums. */
typedef struct groups {
    size_t count;   /* of those runs */
    size_t *runs;   /* their indices in the study */
    size_t *first;  /* for each, the place in `runs` of its group's first run */
    bool *is_rerun; /* for each, whether an earlier one had the same command */
    bool *is_dealt; /* room for chance_of_agreeing */
} groups;

static void groups_clear(groups *g) {
    free(g->runs);
    free(g->first);
    free(g->is_rerun);
    free(g->is_dealt);
}

static rt_status group_runs(const rt_study *study, groups *g) {
    RT_TRY(RT_NEW(g->runs, study->runs.count));
    RT_TRY(RT_NEW(g->first, study->runs.count));
    RT_TRY(RT_NEW(g->is_rerun, study->runs.count));
    RT_TRY(RT_NEW(g->is_dealt, study->runs.count));
    for (size_t run = 0; run < study->runs.count; run++) {
        const rt_trial_run *own = &study->runs.items[run];
        if (own->failed || own->is_remedy)
            continue;
        size_t place = g->count++;
        g->runs[place] = run;
        g->first[place] = place;
        for (size_t earlier = 0; earlier < place && !g->is_rerun[place]; earlier++) {
            const rt_trial_run *other = &study->runs.items[g->runs[earlier]];
            g->is_rerun[place] = other->command == own->command;
            bool has_same_split = own->ranks == other->ranks && own->threads == other->threads;
            if (g->is_rerun[place] || (has_same_split && own->sums && own->sums == other->sums))
                g->first[place] = g->first[earlier];
        }
    }
    return RT_OK;
}

/* We deal the readings group by group. A group's first run takes its own. Each of its others must
 * then get an equal one, out of all that are left. */
static double chance_of_agreeing(const rt_study *study, size_t value, const groups *g) {
    double chance = 1;
    memset(g->is_dealt, 0, g->count * sizeof *g->is_dealt);
    for (size_t first = 0; first < g->count; first++)
        for (size_t member = first + 1; member < g->count; member++) {
            if (g->first[member] != first ||
                rt_runs_differ_in(study, value, g->runs[first], g->runs[member]))
                continue;
            g->is_dealt[first] = true;
            double left = 0;
            double equal = 0;
            for (size_t i = 0; i < g->count; i++) {
                left += !g->is_dealt[i];
                equal +=
                    !g->is_dealt[i] && !rt_runs_differ_in(study, value, g->runs[first], g->runs[i]);
            }
            chance *= equal / left;
            g->is_dealt[member] = true;
        }
    return chance;
}

/* Threads need not repeat their own results, so there is a second way to a case. If only runs with
 * another split ever moved the value, this is the chance that random moves would all fall there. */
static double chance_of_sparing_the_baseline(const rt_study *study, size_t value, const groups *g) {
    double others = 0;
    for (size_t i = 0; i < g->count; i++)
        others += rt_has_other_split(study, g->runs[i]);
    double all = (double)g->count;
    double chance = 1;
    for (size_t i = 0; i < g->count; i++) {
        if (!rt_runs_differ_in(study, value, RT_BASELINE, g->runs[i]))
            continue;
        if (!rt_has_other_split(study, g->runs[i]))
            return 1;
        chance *= others-- / all--;
    }
    return chance;
}

static size_t count_distinct_readings(const rt_study *study, size_t value, const groups *g) {
    size_t count = 0;
    for (size_t i = 0; i < g->count; i++) {
        size_t equal = 0;
        while (rt_runs_differ_in(study, value, g->runs[equal], g->runs[i]))
            equal++;
        count += equal == i;
    }
    return count;
}

/* A number has not held still just because we lost sight of it. That is so if its line comes and
 * goes between runs with the same sums, or its file holds the numbers of all the runs. */
static bool cannot_be_followed(const rt_study *study, size_t value, const groups *g) {
    bool is_lost = study->sources.items[study->values.items[value].source].is_appended;
    for (size_t i = 0; i < g->count; i++)
        is_lost |= !rt_has_other_split(study, g->runs[i]) &&
                   rt_reading_of(study, value, g->runs[i]).found !=
                       rt_reading_of(study, value, g->runs[g->first[i]]).found;
    return is_lost;
}

static bool is_past_tolerance(const rt_study *study, size_t value, const groups *g) {
    for (size_t i = 0; i < g->count; i++)
        if (rt_run_counts_for(study, value, g->runs[i]) &&
            rt_excess_of(rt_move_between(study, value, RT_BASELINE, g->runs[i]),
                         study->values.items[value].tolerance) > 0)
            return true;
    return false;
}

/* Moves are slow to measure, so that is done only once: the later runs repeat the planned ones. */
static void weigh_value(rt_study *study, size_t value, const groups *g) {
    rt_evidence *e = &study->values.items[value].evidence;
    bool had_moved = e->has_moved;
    *e = (rt_evidence){.is_past_tolerance = e->is_past_tolerance,
                       .describes_split = rt_describes_split(study, value),
                       .chance = 1};
    for (size_t i = 0; i < g->count; i++) {
        if (!rt_run_counts_for(study, value, g->runs[i]))
            continue;
        bool has_moved = rt_runs_differ_in(study, value, RT_BASELINE, g->runs[i]);
        bool disagrees = rt_runs_differ_in(study, value, g->runs[g->first[i]], g->runs[i]);
        bool has_other_split = rt_has_other_split(study, g->runs[i]);
        e->varies_anyway |= disagrees && !has_other_split;
        e->varies_elsewhere |= disagrees && has_other_split;
        e->has_moved |= has_moved;
        e->moves_with_split |= has_moved && has_other_split;
        e->was_repeated |= has_moved && g->is_rerun[i];
    }
    e->varies_anyway |= cannot_be_followed(study, value, g);
    if (!rt_is_open(e))
        return;
    if (!had_moved || e->varies_elsewhere)
        e->is_past_tolerance |= is_past_tolerance(study, value, g);
    e->distinct_readings = count_distinct_readings(study, value, g);
    e->chance = chance_of_sparing_the_baseline(study, value, g);
    if (!e->varies_elsewhere || e->chance == 1)
        e->chance = fmin(e->chance, chance_of_agreeing(study, value, g));
}

/* Replaced sums take a little more time and memory than the library's. So a timing or an amount of
 * memory can follow the variation faithfully, and no rerun would expose it. Its words can. A whole
 * number is more likely a count of something, unless its line speaks of time. */
static bool looks_like_a_cost(const rt_study *study, size_t value, bool line_has_timings) {
    const rt_value *v = study->values.items[value].value;
    rt_reading baseline = rt_reading_of(study, value, RT_BASELINE);
    if (v->kind != RT_NUMBER_ON_A_LINE || baseline.is_text)
        return v->kind == RT_COUNT_OF_LINES && v->subject == RT_NEAR_CLOCK;
    if (v->subject == RT_MEMORY)
        return true;
    return baseline.digits < RT_DIGITS_OF_A_RESULT &&
           (v->subject == RT_NEAR_CLOCK || (line_has_timings && !baseline.is_whole));
}

/* The values from `first` to before `end` are those of one line. It is taken to hold timings if one
 * of them is known to vary anyway. */
static void assume_costs_in_line(rt_study *study, size_t first, size_t end) {
    bool has_timings = false;
    for (size_t value = first; value < end; value++)
        has_timings |= study->values.items[value].evidence.varies_anyway;
    for (size_t value = first; value < end; value++) {
        rt_evidence *e = &study->values.items[value].evidence;
        if (rt_is_open(e) && looks_like_a_cost(study, value, has_timings))
            e->varies_anyway = e->is_assumed = true;
    }
}

static void assume_costs(rt_study *study) {
    const rt_studied_value *values = study->values.items;
    for (size_t first = 0, end; first < study->values.count; first = end) {
        for (end = first + 1; end < study->values.count && values[first].value->line > 0 &&
                              values[end].value->line == values[first].value->line;)
            end++;
        assume_costs_in_line(study, first, end);
    }
}

static rt_status weigh_all(rt_study *study, bool *has_open_value) {
    __attribute__((cleanup(groups_clear))) groups g = {0};
    RT_TRY(group_runs(study, &g));
    for (size_t value = 0; value < study->values.count; value++)
        weigh_value(study, value, &g);
    assume_costs(study);
    for (size_t value = 0; value < study->values.count; value++)
        *has_open_value |= rt_is_open(&study->values.items[value].evidence);
    return RT_OK;
}

/* Audits are slow to read, so we ask them only if the commands alone leave a value open. */
rt_status rt_weigh_evidence(rt_study *study) {
    bool has_open_value = false;
    RT_TRY(weigh_all(study, &has_open_value));
    if (!has_open_value)
        return RT_OK;
    bool has_news = false;
    for (size_t run = 0; run < study->runs.count; run++) {
        bool was_read = study->runs.items[run].has_read_sums;
        RT_TRY(rt_read_sums(study, run));
        has_news |= !was_read && study->runs.items[run].sums;
        if (!study->runs.items[RT_BASELINE].sums) /* the job is too large for this */
            break;
    }
    return has_news ? weigh_all(study, &has_open_value) : RT_OK;
}
