#include "compare/curve.h"

enum { MOST_POINTS = 400, LEAST_DECADES_OF_GROWTH = 3, LEAST_PAIRS_OF_GROWTH = 6 };

/* The rise of one site's difference, from its first to the first that is within a factor of ten of
 * its largest. */
typedef struct rise {
    double largest;
    const rt_course_point *start, *end;
    size_t pairs;              /* from the one to the other */
    double peak, largest_step; /* so far, and of that */
} rise;

static void find_rises(const rt_course *course, size_t end, rise *rises) {
    const rt_course_point *points = course->points.items;
    for (const rt_course_point *point = points; point < points + end; point++)
        if (!point->is_aside)
            rises[point->site].largest = fmax(rises[point->site].largest, point->difference);
    for (const rt_course_point *point = points; point < points + end; point++) {
        rise *r = &rises[point->site];
        if (point->is_aside || point->difference == 0 || r->end)
            continue;
        if (r->pairs++ == 0)
            r->start = point;
        else
            r->largest_step = fmax(r->largest_step, point->difference / r->peak);
        r->peak = fmax(r->peak, point->difference);
        if (point->difference > r->largest / 10)
            r->end = point;
    }
}

/* It is 0 unless the rise has a pace worth the name, with no single step that makes half of it. */
static double decades_of(const rise *r) {
    if (r->pairs < LEAST_PAIRS_OF_GROWTH)
        return 0;
    double decades = log10(r->end->difference / r->start->difference);
    return 2 * log10(r->largest_step) < decades ? decades : 0;
}

/* The pace is the mean one of the site that grows by the most decades. */
rt_status rt_describe_growth(const rt_course *course, size_t end, rt_divergence *divergence) {
    RT_OWNED rise *rises = NULL;
    RT_TRY(RT_NEW(rises, course->sites.count));
    find_rises(course, end, rises);
    double most_decades = LEAST_DECADES_OF_GROWTH;
    divergence->largest_difference = 0;
    for (size_t i = 0; i < end && isnan(divergence->first_difference); i++)
        if (!course->points.items[i].is_aside && course->points.items[i].difference > 0)
            divergence->first_difference = course->points.items[i].difference;
    for (size_t i = 0; i < course->sites.count; i++) {
        const rise *r = &rises[i];
        divergence->largest_difference = fmax(divergence->largest_difference, r->largest);
        if (decades_of(r) < most_decades)
            continue;
        most_decades = decades_of(r);
        divergence->grows_to = r->largest;
        divergence->calls_per_tenfold =
            (double)(r->end->a->call - r->start->a->call) / most_decades;
        rt_set_text(&divergence->growth_name, course->sites.items[i].sampled->audited->call.name);
    }
    return RT_OK;
}

/* Makes `point` the one that `kept` shows, and leaves the rounding runs' band as it is. */
static void show_point(const rt_course *course, const rt_course_point *point, uint64_t sum,
                       rt_curve_point *kept) {
    kept->sum = sum;
    kept->call = point->a->call;
    kept->difference = isinf(point->difference) || point->is_another_call ? NAN : point->difference;
    rt_set_text(&kept->name, course->sites.items[point->site].sampled->audited->call.name);
}

static void widen_band(const rt_yardstick_mark *mark, double band[2]) {
    if (mark)
        rt_set_interval(band,
                        (double[]){fmin(band[0], mark->least), fmax(band[1], mark->greatest)});
}

/* The named point makes a stretch of its own, so that the figure shows the jump where it is. */
rt_status rt_describe_curve(const rt_course *course, const rt_yardstick *yardstick, size_t named,
                            rt_divergence *divergence) {
    for (size_t i = 0; i < course->points.count; i++)
        divergence->sums_compared += !course->points.items[i].is_aside;
    uint64_t stretch = RT_CEIL_DIV(divergence->sums_compared, MOST_POINTS - 2);
    uint64_t sum = 0;
    rt_curve_point *kept = NULL;
    for (size_t i = 0; i < course->points.count; i++) {
        const rt_course_point *point = &course->points.items[i];
        if (point->is_aside)
            continue;
        bool starts_stretch = sum++ % stretch == 0 || i == named || !kept || kept->is_named;
        if (starts_stretch)
            RT_TRY(RT_APPEND_RECORD(rt_curve_point, divergence->curve, kept));
        if (starts_stretch || point->difference > kept->difference)
            show_point(course, point, sum, kept);
        kept->is_named = i == named;
        widen_band(rt_mark_at(yardstick, point), kept->rounding);
    }
    return RT_OK;
}
