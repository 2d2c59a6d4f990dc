/* What the sums so far lead us to expect of the next one, if the runs differ only by rounding.
 *
 * Sites differ in how well they agree: a total energy to the last bit, and beside it a solver's
 * inner products in hardly any digit. So a site is judged by its own past, and by the others'
 * latest sums only while it has none. */
#ifndef RT_COMPARE_HISTORY_H
#define RT_COMPARE_HISTORY_H

#include "compare/course.h"

/* How far a difference may exceed what was expected. Healthy solvers step by a few hundred. */
#define RT_LARGEST_STEP 1000.0

/* With fewer pairs, a site's own differences may be small by luck. */
enum { RT_PAIRS_OF_A_HISTORY = 3 };

/* Each difference is measured in two ways, and must grow evenly in both.
 *
 * As a solver converges, its residual's terms shrink while their errors stay. Their relative
 * difference then becomes large, and would hide any fault in the next solve. The second measure
 * takes that out. It divides by the geometric mean of the sum's terms and the site's largest,
 * which is right for a squared norm. */
enum { RT_OVER_OWN_TERMS, RT_OVER_MEAN_TERMS, RT_MEASURES };

typedef struct rt_site_history {
    size_t pairs, computed_pairs;
    const rt_course_point *last;
    double least_terms, largest_terms;
    double peak[RT_MEASURES];          /* the largest difference */
    double pace;                       /* by which that grew in each call before the last pair */
    double run_peak_then, growth_then; /* the run's, at the last pair */
} rt_site_history;

enum { RT_RECENT_SUMS = 32 };

/* Give it the course, and zeroed room for each of its sites. */
typedef struct rt_history {
    const rt_course *course;
    rt_site_history *sites;
    double peak;          /* the largest difference of any site */
    double growth;        /* the logarithm of its growth, in small steps of regular sums */
    double largest_terms; /* of the sums of computed numbers */
    /* The latest differences of computed sums, over their mean terms, in a ring. */
    double recent[RT_RECENT_SUMS];
    size_t computed_pairs;
} rt_history;

/* Adds a point that rounding explains. */
void rt_remember(rt_history *history, const rt_course_point *point);

/* The difference that we expect the point to have at most, if nothing has grown. */
double rt_expected_difference(const rt_history *history, const rt_course_point *point);

/* The point's difference over the most that its past allows. Above 1, it is a jump. */
double rt_excess_over_past(const rt_history *history, const rt_course_point *point);

/* The same over the largest difference that its site has had. */
double rt_excess_over_peak(const rt_history *history, const rt_course_point *point);

/* Sums that agree in every bit are taken to differ in the last. */
static inline double rt_at_least_a_bit(const rt_course *course, const rt_course_point *point,
                                       double difference) {
    return fmax(difference, 2 * course->sites.items[point->site].unit);
}

/* The factor by which terms have shrunk; 1 if they have not. */
static inline double rt_shrinkage(double from, double to) {
    return to > 0 && to < from && isfinite(from) ? from / to : 1;
}

#endif
