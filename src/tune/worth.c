#include "tune/worth.h"

/* One way to run the job, added up over the ranges. */
typedef struct totals {
    double weight;                       /* of the sums in the ranges that could be judged */
    double rounding_weight;              /* of those among them that are not exact in every order */
    double squares, squares_interval[2]; /* their weighted squared scaled errors */
    double seconds, seconds_interval[2];
    double worst_rms;
    bool ruled_out;
} totals;

/* The ends of the ranges' intervals are simply added, which errs on the wide side. */
static void add_range(totals *t, const rt_tuned_range *range, const char *name) {
    const rt_range_candidate *own = rt_candidate_named(range, name);
    double usual = range->candidates.items[0].scaled_rms;
    t->ruled_out |= own->ruled_out;
    t->seconds += own->seconds;
    for (size_t end = 0; end < 2; end++)
        t->seconds_interval[end] += own->seconds_interval[end];
    if (range->advice.too_few_rows)
        return;
    double rms = usual > 0 ? usual * own->error_ratio : own->scaled_rms;
    t->weight += range->weight;
    t->rounding_weight += range->weight * (1 - range->exact_share);
    t->squares += range->weight * rms * rms;
    for (size_t end = 0; end < 2; end++)
        t->squares_interval[end] +=
            range->weight * pow(usual > 0 ? usual * own->error_ratio_interval[end] : rms, 2);
    t->worst_rms = fmax(t->worst_rms, own->measured_rms);
}

/* A NULL name is the default. */
static totals totals_with(const rt_tuning_result *result, const char *name) {
    totals t = {0};
    for (size_t i = 0; i < result->ranges.count; i++)
        add_range(&t, &result->ranges.items[i], name);
    return t;
}

static totals totals_with_settings(const rt_tuning_result *result) {
    totals t = {0};
    for (size_t i = 0; i < result->ranges.count; i++)
        add_range(&t, &result->ranges.items[i], result->ranges.items[i].advice.library_choice);
    return t;
}

static double root_of_ratio(double a, double b) {
    return a == b ? 1 : sqrt(a / b);
}

static rt_status describe(const totals *own, const totals *usual, const char *name,
                          rt_range_candidate **figures) {
    RT_TRY(RT_NEW_RECORD(rt_range_candidate, *figures));
    rt_range_candidate *f = *figures;
    rt_set_text(&f->name, name);
    f->ruled_out = own->ruled_out;
    f->seconds = own->seconds;
    rt_set_interval(f->seconds_interval, own->seconds_interval);
    f->time_ratio = own->seconds / usual->seconds;
    if (own->weight == 0)
        return RT_OK;
    f->scaled_rms = own->rounding_weight > 0 ? sqrt(own->squares / own->rounding_weight) : 0;
    f->measured_rms = own->worst_rms;
    f->error_ratio = root_of_ratio(own->squares, usual->squares);
    for (size_t end = 0; end < 2; end++)
        f->error_ratio_interval[end] = root_of_ratio(own->squares_interval[end], usual->squares);
    return RT_OK;
}

static rt_measurement measurement_of(const totals *own, const totals *usual, rt_goal goal) {
    return (rt_measurement){
        .eligible = !own->ruled_out,
        .seconds = own->seconds,
        .seconds_interval = {own->seconds_interval[0], own->seconds_interval[1]},
        .rms = isnan(goal.max_error) ? sqrt(own->squares) : own->worst_rms,
        .ratio_interval = {root_of_ratio(own->squares_interval[0], usual->squares),
                           root_of_ratio(own->squares_interval[1], usual->squares)},
        .collective_share = NAN,
        .too_few_rows = own->weight == 0};
}

/* Sets *name to the algorithm of roundtree's that serves the goal better than the default, or to
 * NULL. `range` lists the ones to choose from. */
static rt_status choose_replacement(const rt_tuning_result *result, const rt_tuned_range *range,
                                    rt_goal goal, const char **name) {
    size_t count = range->candidates.count;
    RT_OWNED rt_measurement *measurements = NULL;
    RT_OWNED bool *allowed = NULL;
    RT_TRY(RT_NEW(measurements, count));
    RT_TRY(RT_NEW(allowed, count));
    totals usual = totals_with(result, NULL);
    for (size_t i = 0; i < count; i++) {
        totals own = totals_with(result, range->candidates.items[i].name);
        measurements[i] = measurement_of(&own, &usual, goal);
        allowed[i] = i == 0 || rt_is_own_algorithm(range->candidates.items[i].name);
    }
    rt_decision made = rt_decide(&(rt_candidate_table){measurements, 1, count, allowed}, goal);
    *name = made.outcome == RT_SWITCH ? range->candidates.items[made.candidate].name : NULL;
    return RT_OK;
}

/* Reductions are often a small part of a job's time. So where nothing else helps, the user also
 * learns what could be had for more time than the goal allows. */
static rt_status add_replacement(rt_goal goal, const totals *usual, rt_tuning_result *result) {
    const rt_tuned_range *end = result->ranges.items + result->ranges.count;
    const rt_tuned_range *range = result->ranges.items;
    while (range < end && range->collective != RT_ALLREDUCE)
        range++;
    if (range == end)
        range = result->ranges.items;
    rt_job_worth *job = result->whole_job;
    const char *name;
    RT_TRY(choose_replacement(result, range, goal, &name));
    if (!name && !job->with_settings && isnan(goal.max_error)) {
        RT_TRY(choose_replacement(result, range, (rt_goal){INFINITY, NAN}, &name));
        job->replacement_is_too_slow = name != NULL;
    }
    if (!name)
        return RT_OK;
    totals replaced = totals_with(result, name);
    return describe(&replaced, usual, name, &job->with_replacement);
}

rt_status rt_add_up_worth(rt_goal goal, rt_tuning_result *result) {
    totals usual = totals_with(result, NULL);
    totals with_settings = totals_with_settings(result);
    RT_TRY(describe(&usual, &usual, "library", &result->whole_job->by_default));
    if (rt_count_settings(result) > 0)
        RT_TRY(describe(&with_settings, &usual, "settings", &result->whole_job->with_settings));
    return add_replacement(goal, &usual, result);
}
