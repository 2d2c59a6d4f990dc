#include "compare/yardstick.h"

#include "base/hash.h"
#include "compare/bookkeeping.h"

static uint64_t key_of(const rt_course_point *point) {
    return rt_hash(rt_hash(point->site, point->a->call), point->a->leader);
}

const rt_yardstick_mark *rt_mark_at(const rt_yardstick *yardstick, const rt_course_point *point) {
    return yardstick ? rt_keyed_find(&yardstick->marks, key_of(point)) : NULL;
}

rt_status rt_extend_yardstick(const rt_audit_result *baseline, const rt_audit_result *run,
                              rt_yardstick *yardstick) {
    RT_SCOPED_PAIRING pairing = {0};
    RT_SCOPED_COURSE course = {0};
    RT_TRY(rt_pair_audits(baseline, run, &pairing));
    RT_TRY(rt_chart_course(&pairing, &course));
    RT_TRY(rt_set_bookkeeping_aside(&course));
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
