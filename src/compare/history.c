#include "compare/history.h"

/* Where a site's difference has been growing at a known pace, a step may exceed that by this. */
#define LARGEST_CHANGE_OF_PACE 10.0

/* A larger step of the run's peak counts as only this much growth. Otherwise one site that just
 * got away with a jump would excuse the same jump at all the others. */
#define LARGEST_STEP_OF_GROWTH 10.0

/* A long history shows well how far the differences scatter. After one, no sum may exceed those of
 * all sites by more than this, once it is past what a single long loop can round. */
#define LARGEST_STEP_OF_THE_RUN 100.0
enum { PAIRS_OF_A_LONG_HISTORY = 16 };

static double measured(const rt_site_history *site, const rt_course_point *point, int measure) {
    if (measure == RT_OVER_OWN_TERMS)
        return point->difference;
    return point->difference / sqrt(rt_shrinkage(site->largest_terms, point->terms));
}

/* Terms that are smaller than all earlier ones may be what is left after those cancelled, and then
 * still carry their errors. At a new site, such as a final norm of the error, we allow for that as
 * if the terms were squares. */
static double cancellation(const rt_history *h, const rt_course_point *point, int measure) {
    const rt_site_history *site = &h->sites[point->site];
    double of_run = sqrt(rt_shrinkage(h->largest_terms, point->terms));
    double of_site = rt_shrinkage(site->least_terms, point->terms);
    if (measure == RT_OVER_MEAN_TERMS)
        of_site = sqrt(of_site);
    return site->pairs < RT_PAIRS_OF_A_HISTORY ? fmax(of_run, of_site) : of_site;
}

/* A count moves only in whole steps, so its own past says nothing. */
static bool has_own_past(const rt_site_history *site, const rt_course_point *point) {
    return site->pairs >= RT_PAIRS_OF_A_HISTORY && rt_is_computed(point);
}

/* How far the runs' states are apart now. The run's peak would overstate that after a solve, whose
 * residuals may have had nothing in common though its solutions agree. */
static double recent_level(const rt_history *h) {
    double level = 0;
    for (size_t i = 0; i < RT_RECENT_SUMS; i++)
        level = fmax(level, h->recent[i]);
    return level;
}

/* A site that is called seldom has missed the growth that the others showed in between. */
static double expected(const rt_history *h, const rt_course_point *point, int measure) {
    const rt_site_history *site = &h->sites[point->site];
    double own = rt_at_least_a_bit(h->course, point, site->peak[measure]);
    if (!has_own_past(site, point))
        return fmax(own, recent_level(h));
    return fmin(own * exp(h->growth - site->growth_then), fmax(own, h->peak));
}

double rt_expected_difference(const rt_history *history, const rt_course_point *point) {
    return expected(history, point, RT_OVER_OWN_TERMS);
}

static double calls_since(const rt_course_point *last, const rt_course_point *point) {
    return fmax((double)point->a->call - (double)last->a->call, 1);
}

static double step_at_pace(const rt_site_history *site, const rt_course_point *point) {
    if (!site->last)
        return 1;
    return fmin(LARGEST_CHANGE_OF_PACE * pow(site->pace, calls_since(site->last, point)),
                RT_LARGEST_STEP * RT_LARGEST_STEP);
}

static double allowed(const rt_history *h, const rt_course_point *point, int measure) {
    const rt_site_history *site = &h->sites[point->site];
    double step = step_at_pace(site, point);
    double limit = fmax(step, RT_LARGEST_STEP) * expected(h, point, measure);
    if (site->computed_pairs >= PAIRS_OF_A_LONG_HISTORY) {
        double run =
            fmax(site->run_peak_then * exp(h->growth - site->growth_then), site->peak[measure]);
        double least = RT_LARGEST_STEP * rt_at_least_a_bit(h->course, point, 0);
        limit = fmin(limit, fmax(fmax(step, LARGEST_STEP_OF_THE_RUN) * run, least));
    }
    if (site->computed_pairs < RT_PAIRS_OF_A_HISTORY - 1)
        limit = fmax(limit, rt_rounding_size(&h->course->sites.items[point->site]));
    return limit * cancellation(h, point, measure);
}

double rt_excess_over_past(const rt_history *history, const rt_course_point *point) {
    double excess = 0;
    for (int measure = 0; measure < RT_MEASURES; measure++)
        excess = fmax(excess, measured(&history->sites[point->site], point, measure) /
                                  allowed(history, point, measure));
    return excess;
}

double rt_excess_over_peak(const rt_history *history, const rt_course_point *point) {
    const rt_site_history *site = &history->sites[point->site];
    double excess = 0;
    for (int measure = 0; measure < RT_MEASURES; measure++)
        excess = fmax(excess, measured(site, point, measure) /
                                  rt_at_least_a_bit(history->course, point, site->peak[measure]));
    return excess;
}

/* What a new site's cancellation adds to its difference says nothing of the other sites. */
static void raise_peak_of_run(rt_history *h, const rt_course_point *point) {
    const rt_site_history *site = &h->sites[point->site];
    double difference = point->difference;
    if (!site->last)
        difference /= cancellation(h, point, RT_OVER_OWN_TERMS);
    if (rt_is_computed(point))
        h->recent[h->computed_pairs++ % RT_RECENT_SUMS] =
            fmin(difference, measured(site, point, RT_OVER_MEAN_TERMS));
    double step = difference / rt_at_least_a_bit(h->course, point, h->peak);
    if (step > 1 && has_own_past(site, point))
        h->growth += log(fmin(step, LARGEST_STEP_OF_GROWTH));
    h->peak = fmax(h->peak, difference);
}

void rt_remember(rt_history *h, const rt_course_point *point) {
    rt_site_history *site = &h->sites[point->site];
    double peak_before = site->peak[RT_OVER_OWN_TERMS];
    raise_peak_of_run(h, point);
    for (int measure = 0; measure < RT_MEASURES; measure++)
        site->peak[measure] = fmax(site->peak[measure], measured(site, point, measure));
    /* A first step up from the last bit is no pace: it may be all that one rounding does. */
    site->pace = 1;
    if (site->last && peak_before > rt_at_least_a_bit(h->course, point, 0))
        site->pace =
            pow(site->peak[RT_OVER_OWN_TERMS] / peak_before, 1 / calls_since(site->last, point));
    if (isfinite(point->terms)) {
        if (point->terms > 0 && (site->least_terms == 0 || point->terms < site->least_terms))
            site->least_terms = point->terms;
        site->largest_terms = fmax(site->largest_terms, point->terms);
        if (rt_is_computed(point))
            h->largest_terms = fmax(h->largest_terms, point->terms);
    }
    site->run_peak_then = h->peak;
    site->growth_then = h->growth;
    site->pairs++;
    site->computed_pairs += rt_is_computed(point);
    site->last = point;
}
