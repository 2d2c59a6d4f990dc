#include "compare/course.h"

#include <float.h>

/* A loop of n additions errs by up to n roundings if its terms are alike, as on a lattice, and by
 * about the root of that otherwise. In single precision that many would hide real faults, so there
 * is also a limit on the size. */
#define ROUNDINGS_OF_A_LOOP 1e5
#define LARGEST_ROUNDING_SIZE 1e-4

void rt_course_clear(rt_course *course) {
    free(course->points.items);
    free(course->sites.items);
}

double rt_rounding_size(const rt_course_site *site) {
    return fmin(ROUNDINGS_OF_A_LOOP * site->unit, LARGEST_ROUNDING_SIZE);
}

bool rt_has_other_length(const rt_course *course, const rt_course_site *site) {
    const rt_sampled_site *partner = site->sampled->partner;
    return !course->is_restart && partner && !site->sampled->is_regrouped &&
           partner->audited->calls != site->sampled->audited->calls;
}

size_t rt_next_at_site(const rt_course *course, size_t point) {
    size_t next = point + 1;
    while (next < course->points.count &&
           course->points.items[next].site != course->points.items[point].site)
        next++;
    return next;
}

static double terms_of(const rt_saved_digest *call) {
    return call->has_terms ? call->terms : call->magnitude;
}

/* Results that are not finite in either run agree, as far as we can tell. */
static double difference_of(const rt_course_point *point) {
    const rt_saved_digest *a = point->a;
    const rt_saved_digest *b = point->b;
    if (a->outcome == b->outcome || (isinf(a->magnitude) && isinf(b->magnitude)))
        return 0;
    if (isinf(a->magnitude) || isinf(b->magnitude))
        return INFINITY;
    double difference = fabs(rt_signed_difference(a, b));
    return difference > 0 ? difference / point->terms : 0;
}

static rt_course_point point_of(const rt_measured_pair *pair) {
    rt_course_point point = {.site = pair->site, .a = pair->a, .b = pair->b};
    point.differs = pair->differs;
    point.is_another_call = pair->differs && pair->differs_in == RT_DIFFERS_IN_ARGUMENTS;
    double results = fmax(pair->a->magnitude, pair->b->magnitude);
    point.terms = fmax(fmax(terms_of(pair->a), terms_of(pair->b)), results);
    if (isinf(point.terms))
        point.terms = results;
    if (!point.is_another_call && pair->a->has_outcome && pair->b->has_outcome)
        point.difference = difference_of(&point);
    return point;
}

static int by_time(const void *a, const void *b) {
    const rt_course_point *x = a;
    const rt_course_point *y = b;
    if (x->a->nanoseconds != y->a->nanoseconds)
        return RT_COMPARE(x->a->nanoseconds, y->a->nanoseconds);
    if (x->site != y->site)
        return RT_COMPARE(x->site, y->site);
    return RT_COMPARE(x->a->call, y->a->call);
}

/* Sums in wider types mostly add up doubles, so they carry those numbers' errors. */
static double unit_of(const rt_audited_site *site) {
    int precision = rt_number_types[rt_number_type_of(site)].precision;
    return ldexp(1, -RT_MIN(precision, DBL_MANT_DIG));
}

/* Once a loop has made one more turn in one run, calls in the same position are of different sites.
 * Pairing by path then still serves the sites whose own counts agree. */
static bool positions_slip(const rt_pairing *pairing) {
    bool has_other_length = false;
    for (size_t i = 0; i < pairing->a.count; i++) {
        const rt_sampled_site *site = &pairing->a.items[i];
        if (site->partner)
            has_other_length |= site->partner->audited->calls != site->audited->calls;
    }
    return has_other_length;
}

rt_status rt_chart_course(const rt_pairing *pairing, rt_course *course) {
    rt_pairing own = *pairing;
    RT_SCOPED_PAIRS pairs = {0};
    if (positions_slip(pairing))
        own.rule = RT_BY_PATH;
    RT_TRY(rt_measure_pairs(&own, &pairs));
    RT_TRY(RT_NEW(course->sites.items, pairing->a.count));
    RT_TRY(RT_NEW(course->points.items, pairs.count));
    course->same_rank_count = pairing->same_rank_count;
    course->same_split = pairing->same_split;
    for (size_t i = 0; i < pairing->a.count; i++) {
        const rt_sampled_site *site = &pairing->a.items[i];
        course->sites.items[course->sites.count++] =
            (rt_course_site){site, .unit = unit_of(site->audited)};
        course->is_restart |= site->shift != 0;
    }
    for (size_t i = 0; i < pairs.count; i++) {
        rt_course_point point = point_of(&pairs.items[i]);
        course->points.items[course->points.count++] = point;
        course->has_unmeasured |= point.differs && !(point.a->has_outcome && point.b->has_outcome);
        if (rt_is_computed(&point) && isfinite(point.terms))
            course->largest_terms = fmax(course->largest_terms, point.terms);
    }
    qsort(course->points.items, course->points.count, sizeof *course->points.items, by_time);
    return RT_OK;
}
