#include "compare/bookkeeping.h"

#include "audit/analysis/term_looks.h"

#include <string.h>

enum { TIMERS_OF_A_REPORT = 3, FRAMES_WITH_A_TELLING_NAME = 2 };

/* What a site's points have in common. */
typedef struct profile {
    size_t points, first_point;
    uint64_t looks;
    double first_difference, largest_difference;
    bool has_agreeing_work; /* a sum of computed numbers agrees to within rounding */
    const char *function;   /* the innermost one with a name, or NULL */
} profile;

static const char *innermost_function(const rt_call_path *path) {
    for (size_t i = 0; i < path->stack.count; i++)
        if (path->stack.items[i].function)
            return path->stack.items[i].function;
    return path->innermost.function;
}

static void fill_profiles(const rt_course *course, profile *profiles) {
    for (size_t i = 0; i < course->points.count; i++) {
        const rt_course_point *point = &course->points.items[i];
        const rt_course_site *site = &course->sites.items[point->site];
        profile *p = &profiles[point->site];
        if (p->points++ == 0)
            *p = (profile){1, i, rt_looks_of(point), point->difference,
                           .function = innermost_function(&site->sampled->audited->call)};
        p->looks &= rt_looks_of(point);
        p->largest_difference = fmax(p->largest_difference, point->difference);
        p->has_agreeing_work |=
            rt_is_computed(point) && point->difference <= rt_rounding_size(site);
    }
}

static bool sums_timings(const profile *p) {
    return p->looks == RT_LOOKS_LIKE_A_TIMING && p->largest_difference > RT_CLOSEST_TIMINGS &&
           isfinite(p->largest_difference);
}

/* A function that sums several timers and nothing that agrees is a report of the run's costs. It
 * also sums figures that look computed, such as the squares of the timings. A program's main
 * function may do that too, but does everything else as well. */
static bool is_report_of_costs(const profile *profiles, size_t count, const char *function) {
    size_t timers = 0;
    if (!function || strcmp(function, "main") == 0 || strcmp(function, "MAIN__") == 0)
        return false;
    for (size_t i = 0; i < count; i++) {
        if (!profiles[i].function || strcmp(profiles[i].function, function) != 0)
            continue;
        if (profiles[i].has_agreeing_work)
            return false;
        timers += sums_timings(&profiles[i]);
    }
    return timers >= TIMERS_OF_A_REPORT;
}

/* Only the innermost functions count, since some jobs run all their work inside a timer's. */
static bool is_named_for_costs(const rt_call_path *path) {
    static const char *const words[] = {"timer", "timing", "elapsed", "memory"};
    for (size_t i = 0; i < RT_MIN(path->stack.count, FRAMES_WITH_A_TELLING_NAME); i++)
        for (size_t word = 0; word < RT_LENGTH(words); word++)
            if (path->stack.items[i].function &&
                strcasestr(path->stack.items[i].function, words[word]))
                return true;
    return false;
}

/* A count that agrees at first and differs later is no bookkeeping of the split: the job may have
 * lost a particle. */
static bool looks_like_bookkeeping(const rt_course *course, const profile *profiles, size_t site,
                                   rt_aside_reason *reason) {
    const profile *p = &profiles[site];
    *reason = RT_TIMINGS;
    if (sums_timings(p))
        return true;
    *reason = RT_COUNTS;
    if (p->looks && p->first_difference > rt_rounding_size(&course->sites.items[site]))
        return true;
    *reason = RT_REPORT_OF_COSTS;
    if (p->largest_difference <= RT_CLOSEST_TIMINGS && !p->looks)
        return false;
    if (p->first_difference > RT_CLOSEST_TIMINGS &&
        is_named_for_costs(&course->sites.items[site].sampled->audited->call))
        return true;
    return p->largest_difference > 0 &&
           is_report_of_costs(profiles, course->sites.count, p->function);
}

/* Bookkeeping is what a job does beside its work. If we see no work, as in a job whose only sum is
 * of whole numbers, then that sum is its result. */
static bool shows_other_work(const rt_course *course, size_t first_point) {
    for (size_t i = 0; i < course->points.count; i++) {
        const rt_course_point *point = &course->points.items[i];
        if (!course->sites.items[point->site].is_aside &&
            (rt_is_computed(point) || (i > first_point && point->difference == 0)))
            return true;
    }
    return false;
}

rt_status rt_set_bookkeeping_aside(rt_course *course) {
    RT_OWNED profile *profiles = NULL;
    RT_OWNED bool *is_confirmed = NULL;
    RT_TRY(RT_NEW(profiles, course->sites.count));
    RT_TRY(RT_NEW(is_confirmed, course->sites.count));
    fill_profiles(course, profiles);
    rt_course_site *sites = course->sites.items;
    for (size_t i = 0; i < course->sites.count; i++)
        sites[i].is_aside = profiles[i].points > 0 &&
                            looks_like_bookkeeping(course, profiles, i, &sites[i].aside_reason);
    for (size_t i = 0; i < course->sites.count; i++)
        is_confirmed[i] = sites[i].is_aside && (sites[i].aside_reason == RT_TIMINGS ||
                                                shows_other_work(course, profiles[i].first_point));
    for (size_t i = 0; i < course->sites.count; i++)
        sites[i].is_aside = is_confirmed[i];
    for (size_t i = 0; i < course->points.count; i++)
        course->points.items[i].is_aside = is_confirmed[course->points.items[i].site];
    return RT_OK;
}
