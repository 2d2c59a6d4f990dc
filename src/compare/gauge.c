#include "compare/gauge.h"

/* How far a jump may exceed the rounding runs' difference, and still be the same jump. */
#define MARGIN_TO_EXCUSE 100.0

/* Rounding may burst into growth a few calls sooner in one run than in another. */
enum { PAIRS_TO_LOOK_AHEAD = 8 };

static bool is_regular(const rt_course_site *site) {
    return !site->is_aside && !site->sampled->is_regrouped &&
           site->sampled->calls.count > RT_PAIRS_OF_A_HISTORY;
}

/* A count cannot show whether the state has moved, and nor can a site that the runs do not share.
 */
rt_status rt_start_gauge(const rt_course *course, const rt_yardstick *yardstick, rt_gauge *gauge) {
    *gauge = (rt_gauge){course, .yardstick = yardstick};
    RT_TRY(RT_NEW(gauge->sites, course->sites.count));
    for (size_t i = 0; i < course->sites.count; i++)
        gauge->sites[i].has_moved_terms = true;
    for (size_t i = 0; i < course->points.count; i++) {
        const rt_course_point *point = &course->points.items[i];
        rt_gauged_site *site = &gauge->sites[point->site];
        if (site->has_moved_terms && rt_is_computed(point) &&
            is_regular(&course->sites.items[point->site])) {
            site->has_moved_terms = false;
            gauge->unmoved_sites = ++gauge->regular_sites;
        }
    }
    return RT_OK;
}

/* By what factor the site has so far been ahead of the rounding runs; 1 if it has not. They count
 * as having moved it by at least a bit. */
static double lead_of(const rt_gauge *gauge, const rt_history *history, size_t site) {
    double theirs = fmax(gauge->sites[site].greatest, 2 * gauge->course->sites.items[site].unit);
    return fmax(history->sites[site].peak[RT_OVER_OWN_TERMS] / theirs, 1);
}

static void grant_leads(rt_gauge *gauge, const rt_history *history) {
    for (size_t i = 0; i < gauge->course->sites.count; i++)
        if (is_regular(&gauge->course->sites.items[i]))
            gauge->sites[i].lead = lead_of(gauge, history, i);
}

void rt_advance_gauge(rt_gauge *gauge, const rt_history *history, const rt_course_point *point) {
    const rt_yardstick_mark *mark = rt_mark_at(gauge->yardstick, point);
    rt_gauged_site *site = &gauge->sites[point->site];
    if (!mark)
        return;
    site->greatest = fmax(site->greatest, mark->greatest);
    if (mark->has_moved_terms && !site->has_moved_terms) {
        site->has_moved_terms = true;
        if (--gauge->unmoved_sites == 0)
            grant_leads(gauge, history);
    }
}

bool rt_gauge_excuses(const rt_gauge *gauge, const rt_course_point *point) {
    return point->difference <= MARGIN_TO_EXCUSE * gauge->sites[point->site].greatest;
}

static bool is_far_ahead(const rt_gauge *gauge, size_t point, double lead) {
    const rt_course *course = gauge->course;
    const rt_course_point *judged = &course->points.items[point];
    const rt_gauged_site *site = &gauge->sites[judged->site];
    double share = judged->difference / (RT_LARGEST_STEP * lead);
    if (!rt_is_computed(judged) || !rt_mark_at(gauge->yardstick, judged) ||
        judged->difference <= rt_rounding_size(&course->sites.items[judged->site]) ||
        share <= rt_at_least_a_bit(course, judged, site->greatest))
        return false;
    for (int pairs = 0; pairs < PAIRS_TO_LOOK_AHEAD; pairs++) {
        point = rt_next_at_site(course, point);
        if (point == course->points.count)
            break;
        const rt_yardstick_mark *mark = rt_mark_at(gauge->yardstick, &course->points.items[point]);
        if (mark && share <= mark->greatest)
            return false;
    }
    return true;
}

bool rt_gauge_convicts(const rt_gauge *gauge, size_t point) {
    double lead = gauge->sites[gauge->course->points.items[point].site].lead;
    return lead > 0 && is_far_ahead(gauge, point, lead);
}

/* A site's terms can stay unmoved for long if its state absorbs small changes. A jump need not wait
 * for that: it is enough that the rounding runs have reached most sites. */
bool rt_gauge_convicts_jump(const rt_gauge *gauge, const rt_history *history, size_t point) {
    size_t site = gauge->course->points.items[point].site;
    return 2 * gauge->unmoved_sites < gauge->regular_sites &&
           history->sites[site].pairs >= RT_PAIRS_OF_A_HISTORY &&
           is_far_ahead(gauge, point, lead_of(gauge, history, site));
}
