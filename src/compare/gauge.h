/* Holding the yardstick against a difference, as we follow that through a run.
 *
 * The rounding runs excuse a jump that they make too. They also convict a difference that leaves
 * them far behind, however evenly it grows. But that needs their changes to have reached the job's
 * state. Where no sum feeds back, they stay flat beside any chaos. So they convict only once they
 * have moved the terms of every regular site, and each site keeps the lead that it has by then. */
#ifndef RT_COMPARE_GAUGE_H
#define RT_COMPARE_GAUGE_H

#include "compare/history.h"
#include "compare/yardstick.h"

typedef struct rt_gauged_site {
    double greatest;      /* difference of the rounding runs here so far */
    bool has_moved_terms; /* in the rounding runs */
    double lead;          /* of the judged difference over theirs; 0 until they can convict */
} rt_gauged_site;

typedef struct rt_gauge {
    const rt_course *course;
    const rt_yardstick *yardstick;
    rt_gauged_site *sites;
    size_t regular_sites, unmoved_sites; /* the second are among the first */
} rt_gauge;

static inline void rt_gauge_clear(rt_gauge *gauge) {
    free(gauge->sites);
}

#define RT_SCOPED_GAUGE __attribute__((cleanup(rt_gauge_clear))) rt_gauge

/* With no yardstick, the gauge neither excuses nor convicts. */
rt_status rt_start_gauge(const rt_course *course, const rt_yardstick *yardstick, rt_gauge *gauge);

/* Call this for each point in turn, before asking about it. */
void rt_advance_gauge(rt_gauge *gauge, const rt_history *history, const rt_course_point *point);

bool rt_gauge_excuses(const rt_gauge *gauge, const rt_course_point *point);
bool rt_gauge_convicts(const rt_gauge *gauge, size_t point);

/* For a jump that is not yet in the history, and that might otherwise be forgiven. */
bool rt_gauge_convicts_jump(const rt_gauge *gauge, const rt_history *history, size_t point);

#endif
