#include "compare/growth.h"

#include "compare/gauge.h"
#include "compare/history.h"

/* A site is on the same level as another difference if it is within this factor of it. */
#define WIDTH_OF_A_LEVEL 30.0

/* A sum that differs by this much has no digits in common that are worth the name. */
#define WHOLE_DIFFERENCE 3e-3
/* Terms this far below the job's largest may be nothing but the rounding of others. */
#define SHARE_OF_NOISE 1e-12

enum {
    LONGEST_RESULT = 9, /* elements: a tensor in three dimensions */
    LONGEST_SOLVE = 64, /* pairs, within which an inner sum must come back */
};

typedef struct followed_site {
    bool is_dropped;           /* its later pairs are passed over */
    size_t intermediate_since; /* the point at which it was dropped as intermediate, plus 1 */
} followed_site;

typedef struct follower {
    rt_course *course;
    rt_gauge *gauge;
    rt_history history;
    followed_site *sites;
    size_t last_live_point; /* the last that agreed though its result had changed, plus 1 */
    bool has_other_lengths; /* at some site */
} follower;

static const rt_course_site *site_of(const follower *f, const rt_course_point *point) {
    return &f->course->sites.items[point->site];
}

static const rt_site_history *past_of(const follower *f, const rt_course_point *point) {
    return &f->history.sites[point->site];
}

/* Whether the sum follows the computation, unlike a total mass, which agrees come what may. */
static bool is_live(const follower *f, const rt_course_point *point) {
    const double least_change = 1e-9;
    const rt_course_point *last = past_of(f, point)->last;
    return last && rt_is_computed(point) &&
           fabs(rt_signed_difference(point->a, last->a)) > least_change * point->terms;
}

static void accept(follower *f, size_t index) {
    if (is_live(f, &f->course->points.items[index]))
        f->last_live_point = index + 1;
    rt_remember(&f->history, &f->course->points.items[index]);
}

/* An inner sum of a solver takes on the difference of the residual that the solver was given. So it
 * jumps to a level that other sites have already reached, and falls back in a later solve. A fault
 * in the job's state would keep it up. */
static bool comes_back(const follower *f, size_t index) {
    const rt_course_point *point = &f->course->points.items[index];
    const rt_site_history *past = past_of(f, point);
    if (!past->last || point->difference > WIDTH_OF_A_LEVEL * past->run_peak_then)
        return false;
    for (int pairs = 0; pairs < LONGEST_SOLVE; pairs++) {
        index = rt_next_at_site(f->course, index);
        if (index == f->course->points.count)
            break;
        const rt_course_point *later = &f->course->points.items[index];
        if (rt_is_computed(later) && rt_excess_over_peak(&f->history, later) <= WIDTH_OF_A_LEVEL)
            return true;
    }
    return false;
}

/* The total force on a lattice is such a sum: each rank's term is already noise. */
static bool is_zero_sum(const follower *f, const rt_course_point *point) {
    double terms = fmax(past_of(f, point)->largest_terms, point->terms);
    return point->difference >= WHOLE_DIFFERENCE &&
           terms <= SHARE_OF_NOISE * f->course->largest_terms;
}

/* An eigenvector's sign is arbitrary, so a matrix of overlaps can differ wholly while all that is
 * computed from it agrees. Whether the later sums do agree is checked at the end. */
static bool may_be_intermediate(const rt_course_point *point) {
    return point->a->elements > LONGEST_RESULT && point->difference >= WHOLE_DIFFERENCE;
}

/* A loop that makes one more turn in one run leaves the later calls of its sites out of step. That
 * is common once sums differ in their leading digits, and possible well before. But a site that has
 * agreed closely so far is our best witness, and without it we cannot tell. */
static rt_divergence_reason explain_other_turn(follower *f, rt_course_point *point) {
    if (f->history.peak < WHOLE_DIFFERENCE ||
        (!point->is_another_call &&
         past_of(f, point)->peak[RT_OVER_OWN_TERMS] < RT_DECISIVE_DIFFERENCE))
        return RT_OUT_OF_STEP;
    point->is_aside = f->sites[point->site].is_dropped = true;
    return RT_EVEN_GROWTH;
}

/* Once a solver's inner sums have nothing in common, what it returns differs by up to its
 * tolerance. The sums of the outer loop may then step further than is usual. */
static rt_divergence_reason explain_outer_step(follower *f, size_t index, double excess) {
    const rt_course_point *point = &f->course->points.items[index];
    if (excess <= WIDTH_OF_A_LEVEL) {
        accept(f, index);
        return RT_EVEN_GROWTH;
    }
    bool may_be_tolerance =
        point->difference <= RT_DECISIVE_DIFFERENCE || excess <= RT_LARGEST_STEP;
    return f->has_other_lengths && may_be_tolerance ? RT_OUT_OF_STEP : RT_JUMP;
}

static bool may_cancel(const follower *f, const rt_course_point *point) {
    double cancelled = rt_shrinkage(f->history.largest_terms, point->terms);
    return !past_of(f, point)->last &&
           point->difference <=
               RT_LARGEST_STEP * cancelled * rt_expected_difference(&f->history, point);
}

/* Looks for an innocent reason for a sum that differs by more than was allowed. It returns
 * RT_EVEN_GROWTH if there is one. */
static rt_divergence_reason explain_jump(follower *f, size_t index, double excess) {
    rt_course_point *point = &f->course->points.items[index];
    bool can_change_turns = f->history.peak >= RT_DECISIVE_DIFFERENCE;
    if (point->is_another_call)
        return can_change_turns ? explain_other_turn(f, point) : RT_ANOTHER_CALL;
    if (isinf(point->difference))
        return RT_JUMP;
    if (comes_back(f, index)) {
        accept(f, index);
    } else if (can_change_turns && rt_has_other_length(f->course, site_of(f, point))) {
        return explain_other_turn(f, point);
    } else if (is_zero_sum(f, point)) {
        rt_set_point_aside(f->course, point, RT_ZERO_SUM);
    } else if (may_be_intermediate(point)) {
        rt_set_point_aside(f->course, point, RT_INTERMEDIATE);
        f->sites[point->site].is_dropped = true;
        f->sites[point->site].intermediate_since = index + 1;
    } else if (past_of(f, point)->run_peak_then >= WHOLE_DIFFERENCE) {
        return explain_outer_step(f, index, excess);
    } else {
        return may_cancel(f, point) ? RT_MAY_CANCEL : RT_JUMP;
    }
    return RT_EVEN_GROWTH;
}

static rt_divergence_reason follow_point(follower *f, size_t index) {
    rt_course_point *point = &f->course->points.items[index];
    point->is_aside |= f->sites[point->site].is_dropped;
    if (point->is_aside)
        return RT_EVEN_GROWTH;
    rt_advance_gauge(f->gauge, &f->history, point);
    if (point->is_another_call)
        return explain_jump(f, index, INFINITY);
    double excess = rt_excess_over_past(&f->history, point);
    if (excess > 1 && !rt_gauge_excuses(f->gauge, point)) {
        bool is_convicted = rt_gauge_convicts(f->gauge, index) ||
                            rt_gauge_convicts_jump(f->gauge, &f->history, index);
        rt_divergence_reason reason = explain_jump(f, index, excess);
        bool is_in_doubt = rt_kind_of_reason(reason) != RT_BEYOND_ROUNDING && !point->is_aside;
        return is_in_doubt && is_convicted ? RT_OUTGROWS_YARDSTICK : reason;
    }
    if (rt_gauge_convicts(f->gauge, index))
        return RT_OUTGROWS_YARDSTICK;
    accept(f, index);
    return RT_EVEN_GROWTH;
}

static rt_growth finding_at(const follower *f, size_t index, rt_divergence_reason reason) {
    return (rt_growth){reason, index,
                       .expected =
                           rt_expected_difference(&f->history, &f->course->points.items[index])};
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

static bool has_other_lengths(const rt_course *course) {
    for (size_t i = 0; i < course->sites.count; i++)
        if (!course->sites.items[i].is_aside &&
            rt_has_other_length(course, &course->sites.items[i]))
            return true;
    return false;
}

/* A finding that may be a mere cancellation or another turn gives way to a later one that is not.
 * If nothing agreed between the two, though, they are the same event, and it began at the first. */
static void add_finding(const follower *f, size_t index, rt_divergence_reason reason,
                        rt_growth *growth) {
    if (growth->point == RT_NO_POINT) {
        *growth = finding_at(f, index, reason);
    } else if (rt_kind_of_reason(reason) > rt_kind_of_reason(growth->reason)) {
        bool is_same_event = growth->reason == RT_MAY_CANCEL && f->last_live_point <= growth->point;
        *growth = finding_at(f, is_same_event ? growth->point : index, reason);
    }
}

/* Whether the computation goes on after the point, with every other site far closer than it. */
static bool later_sums_agree(const follower *f, size_t index) {
    const rt_course_point *points = f->course->points.items;
    for (size_t i = index + 1; i < f->course->points.count; i++)
        if (!points[i].is_aside && points[i].site != points[index].site &&
            points[i].difference * RT_LARGEST_STEP > points[index].difference)
            return false;
    return f->last_live_point > index;
}

/* A site with a finding is passed over from then on, and the others are followed further. */
static rt_status follow_points(follower *f, rt_growth *growth) {
    RT_OWNED bool *has_finding = NULL;
    RT_TRY(RT_NEW(has_finding, f->course->sites.count));
    for (size_t i = 0; i < f->course->points.count; i++) {
        size_t site = f->course->points.items[i].site;
        rt_divergence_reason reason = has_finding[site] ? RT_EVEN_GROWTH : follow_point(f, i);
        if (reason == RT_EVEN_GROWTH)
            continue;
        has_finding[site] = true;
        add_finding(f, i, reason, growth);
    }
    return RT_OK;
}

rt_status rt_follow_growth(rt_course *course, const rt_yardstick *yardstick, rt_growth *growth) {
    RT_OWNED followed_site *sites = NULL;
    RT_OWNED rt_site_history *pasts = NULL;
    RT_TRY(RT_NEW(sites, course->sites.count));
    RT_TRY(RT_NEW(pasts, course->sites.count));
    RT_SCOPED_GAUGE gauge = {0};
    RT_TRY(rt_start_gauge(course, yardstick, &gauge));
    follower f = {course, &gauge, {course, .sites = pasts}, .sites = sites};
    *growth = (rt_growth){RT_EVEN_GROWTH, .point = RT_NO_POINT};
    f.has_other_lengths = has_other_lengths(course);
    RT_TRY(follow_points(&f, growth));
    take_back_intermediates(&f, growth);
    growth->later_sums_agree = growth->point != RT_NO_POINT && later_sums_agree(&f, growth->point);
    return RT_OK;
}
