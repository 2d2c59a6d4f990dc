#include "compare/yardstick.h"

#include "base/hash.h"
#include "compare/bookkeeping.h"

static uint64_t key_of(const rt_course_point *point) {
    return rt_hash(rt_hash(point->site, point->a->call), point->a->leader);
}

const rt_yardstick_mark *rt_mark_at(const rt_yardstick *yardstick, const rt_course_point *point) {
    return yardstick ? rt_keyed_find(&yardstick->marks, key_of(point)) : NULL;
}

void rt_set_wandering_aside(const rt_yardstick *yardstick, rt_course *course) {
    for (size_t i = 0; yardstick && i < course->points.count; i++) {
        rt_course_point *point = &course->points.items[i];
        if (rt_keyed_find(&yardstick->wandering_sites, point->site + 1))
            rt_set_point_aside(course, point, RT_WANDERING_REPORT);
    }
}

static rt_status chart_without_bookkeeping(const rt_audit_result *baseline,
                                           const rt_audit_result *run, rt_pairing *pairing,
                                           rt_course *course) {
    RT_TRY(rt_pair_audits(baseline, run, pairing));
    RT_TRY(rt_chart_course(pairing, course));
    return rt_set_bookkeeping_aside(course);
}

rt_status rt_learn_wandering_sites(const rt_audit_result *baseline, const rt_audit_result *rerun,
                                   rt_yardstick *yardstick) {
    RT_SCOPED_PAIRING pairing = {0};
    RT_SCOPED_COURSE course = {0};
    RT_TRY(chart_without_bookkeeping(baseline, rerun, &pairing, &course));
    size_t end_of_work = 0;
    for (size_t i = 0; i < course.points.count; i++) {
        const rt_course_point *point = &course.points.items[i];
        if (!point->is_aside && rt_is_computed(point) && point->difference < RT_CLOSEST_TIMINGS)
            end_of_work = i + 1;
    }
    for (size_t i = end_of_work; i < course.points.count && end_of_work > 0; i++) {
        const rt_course_point *point = &course.points.items[i];
        if (!point->is_aside && point->difference >= RT_CLOSEST_TIMINGS &&
            course.sites.items[point->site].sampled->audited->calls == 1)
            RT_TRY(rt_keyed_intern(&yardstick->wandering_sites, point->site + 1) ? RT_OK
                                                                                 : RT_FAILURE);
    }
    return RT_OK;
}

rt_status rt_extend_yardstick(const rt_audit_result *baseline, const rt_audit_result *run,
                              rt_yardstick *yardstick) {
    RT_SCOPED_PAIRING pairing = {0};
    RT_SCOPED_COURSE course = {0};
    RT_TRY(chart_without_bookkeeping(baseline, run, &pairing, &course));
    rt_set_wandering_aside(yardstick, &course);
    for (size_t i = 0; i < course.points.count; i++) {
        const rt_course_point *point = &course.points.items[i];
        if (point->is_aside || point->is_another_call || isinf(point->difference))
            continue;
        bool is_new = !rt_mark_at(yardstick, point);
        rt_yardstick_mark *mark;
        RT_TRY(RT_INTERN(mark, &yardstick->marks, key_of(point)));
        mark->least = is_new ? point->difference : fmin(mark->least, point->difference);
        mark->greatest = fmax(mark->greatest, point->difference);
        mark->has_moved_terms |= point->a->inputs != point->b->inputs;
        yardstick->greatest = fmax(yardstick->greatest, point->difference);
    }
    yardstick->runs++;
    return RT_OK;
}
