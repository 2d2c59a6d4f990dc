#include "compare/growth.h"

/* How far a difference may exceed what was expected. Healthy solvers step by up to a few hundred.
 */
#define LARGEST_STEP 1000.0
/* The same where the difference has already been growing at a known pace, over that pace. */
#define LARGEST_CHANGE_OF_PACE 10.0
/* How far a jump may exceed the rounding runs' difference, and still be the same jump. */
#define MARGIN_OVER_YARDSTICK 100.0

/* A sum that differs by this much has no digits in common that are worth the name. */
#define WHOLE_DIFFERENCE 3e-3
/* Terms this far below the job's largest may be nothing but the rounding of others. */
#define SHARE_OF_NOISE 1e-12

enum {
    PAIRS_OF_A_HISTORY = 3, /* with fewer, a site's own differences may be small by luck */
    LONGEST_RESULT = 9      /* elements: a tensor in three dimensions */
};

/* Each difference is measured in two ways, and must grow evenly in both.
 *
 * As a solver converges, its residual's terms shrink while their errors stay. Their relative
 * difference then becomes large, and would hide any fault in the next solve. The second measure
 * takes that out. It divides by the geometric mean of the sum's terms and the site's largest,
 * which is right for a squared norm. */
enum { OVER_OWN_TERMS, OVER_MEAN_TERMS, MEASURES };

/* What the sums that rounding explains have shown of one site. */
typedef struct history {
    size_t pairs, computed_pairs;
    const rt_course_point *last;
    double largest_terms;
    double peak[MEASURES];          /* the largest difference */
    double run_peak_then[MEASURES]; /* that of the whole run, at the site's last pair */
    double pace;                    /* by which its peak grew in each call before that pair */
    double yardstick;               /* the rounding runs' largest difference here so far */
    bool has_moved_terms;           /* in the rounding runs */
    bool is_dropped;                /* its later pairs are passed over */
    size_t intermediate_since;      /* the point at which it was dropped as intermediate, plus 1 */
} history;

typedef struct follower {
    rt_course *course;
    const rt_yardstick *yardstick;
    history *sites;
    double peak[MEASURES];
    double largest_terms;   /* of the sums of computed numbers so far */
    size_t last_live_point; /* the last that agreed though its result had changed, plus 1 */
    bool has_other_lengths; /* at some site */
    double yardstick_limit; /* see heed_yardstick */
    size_t unmoved_sites;   /* likewise */
} follower;

static const rt_course_site *site_of(const follower *f, const rt_course_point *point) {
    return &f->course->sites.items[point->site];
}

/* Sums that agree in every bit are taken to differ in the last. */
static double at_least_a_bit(const follower *f, const rt_course_point *point, double difference) {
    return fmax(difference, 2 * site_of(f, point)->unit);
}

static double shrinkage(double from, double to) {
    return to > 0 && to < from && isfinite(from) ? from / to : 1;
}

static double measured(const follower *f, const rt_course_point *point, int measure) {
    if (measure == OVER_OWN_TERMS)
        return point->difference;
    return point->difference / sqrt(shrinkage(f->sites[point->site].largest_terms, point->terms));
}

/* Terms that are smaller than the earlier ones may be what is left after those cancelled, and then
 * still carry their errors. At a new site, such as a final norm of the error, we allow for that as
 * if the terms were squares. */
static double cancellation(const follower *f, const rt_course_point *point, int measure) {
    const history *h = &f->sites[point->site];
    if (!h->last)
        return sqrt(shrinkage(f->largest_terms, point->terms));
    double shrunk = shrinkage(h->last->terms, point->terms);
    return measure == OVER_OWN_TERMS ? shrunk : sqrt(shrunk);
}

/* A site with a history should differ as it has so far, times the whole run's growth since. Any
 * other should differ as the whole run does. So should a count, which moves only in whole steps. */
static double expected(const follower *f, const rt_course_point *point, int measure) {
    const history *h = &f->sites[point->site];
    double run = at_least_a_bit(f, point, f->peak[measure]);
    double own = at_least_a_bit(f, point, h->peak[measure]);
    if (h->pairs < PAIRS_OF_A_HISTORY || !rt_is_computed(point))
        return fmax(run, own);
    return fmin(own * run / at_least_a_bit(f, point, h->run_peak_then[measure]), fmax(run, own));
}

static double calls_since(const rt_course_point *last, const rt_course_point *point) {
    return fmax((double)point->a->call - (double)last->a->call, 1);
}

static double allowed(const follower *f, const rt_course_point *point, int measure) {
    const history *h = &f->sites[point->site];
    double step = LARGEST_STEP;
    if (h->last)
        step = fmax(step, LARGEST_CHANGE_OF_PACE * pow(h->pace, calls_since(h->last, point)));
    double limit = fmin(step, LARGEST_STEP * LARGEST_STEP) * expected(f, point, measure);
    if (h->computed_pairs < PAIRS_OF_A_HISTORY - 1)
        limit = fmax(limit, rt_rounding_size(site_of(f, point)));
    return limit * cancellation(f, point, measure);
}

static bool is_explained(const follower *f, const rt_course_point *point) {
    if (point->is_another_call || isinf(point->difference))
        return false;
    if (point->difference <= MARGIN_OVER_YARDSTICK * f->sites[point->site].yardstick)
        return true;
    for (int measure = 0; measure < MEASURES; measure++)
        if (measured(f, point, measure) > allowed(f, point, measure))
            return false;
    return true;
}

/* Whether the sum takes part in the computation, unlike a total mass, which agrees come what may.
 */
static bool is_live(const history *h, const rt_course_point *point) {
    const double least_change = 1e-9;
    return h->last && rt_is_computed(point) &&
           fabs(rt_signed_difference(point->a, h->last->a)) > least_change * point->terms;
}

/* What a new site's cancellation adds to its difference says nothing of the other sites. */
static void accept(follower *f, size_t index) {
    const rt_course_point *point = &f->course->points.items[index];
    history *h = &f->sites[point->site];
    double peak_before = at_least_a_bit(f, point, h->peak[OVER_OWN_TERMS]);
    for (int measure = 0; measure < MEASURES; measure++) {
        double difference = measured(f, point, measure);
        h->peak[measure] = fmax(h->peak[measure], difference);
        if (!h->last)
            difference /= cancellation(f, point, measure);
        f->peak[measure] = fmax(f->peak[measure], difference);
        h->run_peak_then[measure] = f->peak[measure];
    }
    /* A first step up from the last bit is no pace: it may be all that one rounding does. */
    h->pace = 1;
    if (h->last && peak_before > at_least_a_bit(f, point, 0))
        h->pace = pow(h->peak[OVER_OWN_TERMS] / peak_before, 1 / calls_since(h->last, point));
    if (is_live(h, point))
        f->last_live_point = index + 1;
    if (isfinite(point->terms)) {
        h->largest_terms = fmax(h->largest_terms, point->terms);
        if (rt_is_computed(point))
            f->largest_terms = fmax(f->largest_terms, point->terms);
    }
    h->pairs++;
    h->computed_pairs += rt_is_computed(point);
    h->last = point;
}

/* The rounding runs can excuse a jump that they make too. They can also convict a difference that
 * grows evenly, if theirs does not grow. But that needs their changes to have reached the job's
 * state, which we take as shown once they have moved the terms of every site. Any lead that the
 * difference has by then is granted to it. */
static void heed_yardstick(follower *f, const rt_course_point *point) {
    const rt_yardstick_mark *mark = rt_mark_at(f->yardstick, point);
    history *h = &f->sites[point->site];
    if (!mark)
        return;
    h->yardstick = fmax(h->yardstick, mark->greatest);
    if (!mark->has_moved_terms || h->has_moved_terms)
        return;
    h->has_moved_terms = true;
    if (site_of(f, point)->sampled->calls.count > PAIRS_OF_A_HISTORY && --f->unmoved_sites == 0) {
        double lead = at_least_a_bit(f, point, f->peak[OVER_OWN_TERMS]) /
                      at_least_a_bit(f, point, h->yardstick);
        f->yardstick_limit =
            LARGEST_STEP * fmax(lead, 1) * at_least_a_bit(f, point, f->yardstick->greatest);
    }
}

/* The total force on a lattice is such a sum: each rank's term is already noise. */
static bool is_zero_sum(const follower *f, const rt_course_point *point) {
    double terms = fmax(f->sites[point->site].largest_terms, point->terms);
    return point->difference >= WHOLE_DIFFERENCE &&
           terms <= SHARE_OF_NOISE * f->course->largest_terms;
}

/* An eigenvector's sign is arbitrary, so a matrix of overlaps can differ wholly while all that is
 * computed from it agrees. Whether the later sums do agree is checked at the end. */
static bool may_be_intermediate(const rt_course_point *point) {
    return point->a->elements > LONGEST_RESULT && point->difference >= WHOLE_DIFFERENCE &&
           isfinite(point->difference);
}

static void set_aside(follower *f, rt_course_point *point, rt_aside_reason reason) {
    rt_course_site *site = &f->course->sites.items[point->site];
    point->is_aside = site->is_aside = true;
    site->aside_reason = reason;
}

/* Looks for an innocent reason for a sum that differs by more than was allowed. It returns
 * RT_EVEN_GROWTH if there is one. */
static rt_divergence_reason explain_jump(follower *f, size_t index) {
    rt_course_point *point = &f->course->points.items[index];
    history *h = &f->sites[point->site];
    bool may_be_out_of_step = f->peak[OVER_OWN_TERMS] >= RT_DECISIVE_DIFFERENCE;
    if (may_be_out_of_step &&
        (point->is_another_call || rt_has_other_length(f->course, site_of(f, point)))) {
        point->is_aside = h->is_dropped = true;
    } else if (point->is_another_call) {
        return RT_ANOTHER_CALL;
    } else if (is_zero_sum(f, point)) {
        set_aside(f, point, RT_ZERO_SUM);
    } else if (may_be_intermediate(point)) {
        set_aside(f, point, RT_INTERMEDIATE);
        h->is_dropped = true;
        h->intermediate_since = index + 1;
    } else if (may_be_out_of_step && f->has_other_lengths && isfinite(point->difference)) {
        if (point->difference > RT_DECISIVE_DIFFERENCE)
            return RT_OUT_OF_STEP;
        accept(f, index);
    } else {
        double cancelled = shrinkage(f->largest_terms, point->terms);
        bool may_cancel = !h->last && point->difference <= LARGEST_STEP * cancelled *
                                                               expected(f, point, OVER_OWN_TERMS);
        return may_cancel ? RT_MAY_CANCEL : RT_JUMP;
    }
    return RT_EVEN_GROWTH;
}

static rt_divergence_reason follow_point(follower *f, size_t index) {
    rt_course_point *point = &f->course->points.items[index];
    point->is_aside |= f->sites[point->site].is_dropped;
    if (point->is_aside)
        return RT_EVEN_GROWTH;
    heed_yardstick(f, point);
    if (!is_explained(f, point))
        return explain_jump(f, index);
    if (point->difference > f->yardstick_limit && f->sites[point->site].last)
        return RT_OUTGROWS_YARDSTICK;
    accept(f, index);
    return RT_EVEN_GROWTH;
}

static rt_growth finding_at(const follower *f, size_t index, rt_divergence_reason reason) {
    return (rt_growth){reason, index,
                       .expected = expected(f, &f->course->points.items[index], OVER_OWN_TERMS)};
}

/* A vector is intermediate only if the computation went on agreeing after it. */
static void take_back_intermediates(follower *f, rt_growth *growth) {
    for (size_t site = 0; site < f->course->sites.count; site++) {
        size_t since = f->sites[site].intermediate_since;
        if (since == 0 || since < f->last_live_point)
            continue;
        f->course->sites.items[site].is_aside = false;
        for (size_t i = since - 1; i < f->course->points.count; i = rt_next_at_site(f->course, i))
            f->course->points.items[i].is_aside = false;
        if (since - 1 < growth->point)
            *growth = finding_at(f, since - 1, RT_JUMP);
    }
}

static void start_following(follower *f) {
    for (size_t i = 0; i < f->course->sites.count; i++) {
        const rt_course_site *site = &f->course->sites.items[i];
        if (site->is_aside || site->sampled->is_regrouped)
            continue;
        f->has_other_lengths |= rt_has_other_length(f->course, site);
        f->unmoved_sites += site->sampled->calls.count > PAIRS_OF_A_HISTORY;
    }
}

/* After a first finding we drop its site and go on, to learn whether other sites follow it. If they
 * do, it was no mere cancellation. */
rt_status rt_follow_growth(rt_course *course, const rt_yardstick *yardstick, rt_growth *growth) {
    RT_OWNED history *sites = NULL;
    RT_TRY(RT_NEW(sites, course->sites.count));
    follower f = {course, yardstick, sites, .yardstick_limit = INFINITY};
    bool has_spread = false;
    start_following(&f);
    *growth = (rt_growth){RT_EVEN_GROWTH, .point = RT_NO_POINT};
    for (size_t i = 0; i < course->points.count && !has_spread; i++) {
        if (growth->point != RT_NO_POINT &&
            course->points.items[i].site == course->points.items[growth->point].site)
            continue;
        rt_divergence_reason reason = follow_point(&f, i);
        if (reason == RT_EVEN_GROWTH)
            continue;
        if (growth->point == RT_NO_POINT) {
            *growth = finding_at(&f, i, reason);
        } else if (reason != RT_MAY_CANCEL) {
            has_spread = true;
            if (growth->reason == RT_MAY_CANCEL)
                *growth =
                    finding_at(&f, f.last_live_point > growth->point ? i : growth->point, reason);
        }
    }
    take_back_intermediates(&f, growth);
    growth->later_sums_agree =
        growth->point != RT_NO_POINT && !has_spread && f.last_live_point > growth->point;
    return RT_OK;
}
