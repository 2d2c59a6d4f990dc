/* What rounding alone does to a job's sums: how far they move in runs that differ from the baseline
 * only by a shuffled order or by noise of rounding size.
 *
 * Climate models are ported with the same test: a new machine passes if its difference grows no
 * faster than a perturbation of the last bit does (Rosinski and Williamson, 1997). */
#ifndef RT_COMPARE_YARDSTICK_H
#define RT_COMPARE_YARDSTICK_H

#include "compare/course.h"

/* What the rounding runs did to one of the baseline's calls. */
typedef struct rt_yardstick_mark {
    uint64_t key;
    double least, greatest; /* difference */
    bool has_moved_terms;   /* so an earlier change has fed back into the computation */
} rt_yardstick_mark;

typedef struct rt_yardstick {
    rt_keyed marks;
    rt_keyed wandering_sites; /* by their index; see rt_learn_wandering_sites */
    uint64_t runs;
    double greatest; /* difference at any call */
} rt_yardstick;

static inline rt_yardstick rt_blank_yardstick(void) {
    return (rt_yardstick){.marks = RT_KEYED(rt_yardstick_mark),
                          .wandering_sites = RT_KEYED(uint64_t)};
}

static inline void rt_yardstick_clear(rt_yardstick *yardstick) {
    rt_keyed_clear(&yardstick->marks);
    rt_keyed_clear(&yardstick->wandering_sites);
}

#define RT_SCOPED_YARDSTICK(name)                                                                  \
    __attribute__((cleanup(rt_yardstick_clear))) rt_yardstick name = rt_blank_yardstick()

/* Adds one rounding run. All runs of a yardstick must have the same baseline, which must also be
 * run A of the comparisons that use it. */
rt_status rt_extend_yardstick(const rt_audit_result *baseline, const rt_audit_result *run,
                              rt_yardstick *yardstick);

/* A job may end by summing its speed, which no digit or name gives away. A plain rerun does: such a
 * sum differs wholly, after all the others have agreed. This remembers those sites. */
rt_status rt_learn_wandering_sites(const rt_audit_result *baseline, const rt_audit_result *rerun,
                                   rt_yardstick *yardstick);

/* Marks them in a course. The yardstick may be NULL. */
void rt_set_wandering_aside(const rt_yardstick *yardstick, rt_course *course);

/* NULL if the yardstick is, or no rounding run sampled this call. */
const rt_yardstick_mark *rt_mark_at(const rt_yardstick *yardstick, const rt_course_point *point);

#endif
