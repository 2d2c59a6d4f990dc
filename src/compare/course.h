/* The course of a difference: the paired sums of two runs, in the order in which run A made them,
 * each measured against its terms. The steps of divergence.h all work on this. */
#ifndef RT_COMPARE_COURSE_H
#define RT_COMPARE_COURSE_H

#include "compare/measuring.h"

typedef struct rt_course_point {
    size_t site;
    const rt_saved_digest *a, *b;
    bool differs;         /* in any bit that can be compared */
    bool is_another_call; /* B made a call with other arguments here, so nothing can be measured */
    /* The terms' magnitudes added up, in the run where that is larger. An older audit has only the
     * result's magnitude. */
    double terms;
    /* That of the results, over `terms`. It is infinite if only one of the results is finite. */
    double difference;
    bool is_aside; /* the judging passed over it */
} rt_course_point;

typedef struct rt_course_site {
    const rt_sampled_site *sampled; /* in run A */
    double unit;                    /* the relative error of one rounding in its type */
    bool is_aside;                  /* some of its points are */
    rt_aside_reason aside_reason;
} rt_course_site;

typedef struct rt_course {
    RT_LIST_OF(rt_course_point) points;
    RT_LIST_OF(rt_course_site) sites; /* with the indices of the pairing's sites of A */
    bool same_rank_count, same_split;
    bool is_restart;      /* so the runs make different numbers of calls, and rightly */
    bool has_unmeasured;  /* a pair differs, but its audits are too old to say by how much */
    double largest_terms; /* of any sum of computed numbers */
} rt_course;

#define RT_SCOPED_COURSE __attribute__((cleanup(rt_course_clear))) rt_course

/* The course points into the pairing. Clear it even if this fails. */
rt_status rt_chart_course(const rt_pairing *pairing, rt_course *course);
void rt_course_clear(rt_course *course);

/* The rt_term_looks that the terms have in both runs. */
static inline uint64_t rt_looks_of(const rt_course_point *point) {
    return point->a->looks & point->b->looks;
}

/* Whether its terms come from floating-point work, so that they carry rounding errors. */
static inline bool rt_is_computed(const rt_course_point *point) {
    return rt_looks_of(point) == 0;
}

/* Has the judging pass over the point, and gives its site the reason. */
static inline void rt_set_point_aside(rt_course *course, rt_course_point *point,
                                      rt_aside_reason reason) {
    rt_course_site *site = &course->sites.items[point->site];
    point->is_aside = site->is_aside = true;
    site->aside_reason = reason;
}

/* The largest difference that the ranks' own loops can give a sum when nothing has amplified it. */
double rt_rounding_size(const rt_course_site *site);

/* Whether the site's number of calls differs between the runs, as when a solver needs one more
 * iteration. Its later pairs may then be of different things. */
bool rt_has_other_length(const rt_course *course, const rt_course_site *site);

/* The index of the next point of the same site; the number of points if there is none. */
size_t rt_next_at_site(const rt_course *course, size_t point);

#endif
