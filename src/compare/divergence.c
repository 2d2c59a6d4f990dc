#include "compare/divergence.h"

#include "compare/bookkeeping.h"
#include "compare/curve.h"
#include "compare/jumps.h"

#include <float.h>
#include <string.h>

static const rt_audited_site *audited_at(const rt_course *course, const rt_course_point *point) {
    return course->sites.items[point->site].sampled->audited;
}

static size_t first_to_differ(const rt_course *course) {
    for (size_t i = 0; i < course->points.count; i++)
        if (!course->points.items[i].is_aside && course->points.items[i].differs)
            return i;
    return RT_NO_POINT;
}

/* Another site's sum may agree although the fault has struck, if it does not depend on it. So the
 * same site's is the safer bound, unless that is long ago. */
static const rt_course_point *last_to_agree(const rt_course *course, size_t index) {
    enum { SUMS_OF_A_TURN = 32 };
    const rt_course_point *last = NULL;
    for (size_t i = index, seen = 0; i-- > 0 && seen < SUMS_OF_A_TURN;) {
        const rt_course_point *point = &course->points.items[i];
        if (point->is_aside)
            continue;
        if (point->site == course->points.items[index].site)
            return point;
        if (seen++ == 0)
            last = point;
    }
    return last;
}

static rt_status name_site(const rt_course_site *site, rt_audit_comparison *comparison) {
    const rt_sampled_site *sampled = site->sampled;
    comparison->facts.calls_of_a = sampled->audited->calls;
    comparison->facts.calls_of_b = sampled->partner ? sampled->partner->audited->calls : 0;
    comparison->facts.is_single_precision = site->unit > DBL_EPSILON;
    return rt_record_copy(rt_call_path_schema(), &sampled->audited->call,
                          &comparison->document.divergence->site);
}

static rt_status name_point(const rt_course *course, size_t index,
                            rt_audit_comparison *comparison) {
    rt_divergence *divergence = comparison->document.divergence;
    const rt_course_point *point = &course->points.items[index];
    const rt_course_point *agreed = last_to_agree(course, index);
    divergence->call = point->a->call;
    if (isfinite(point->difference) && !point->is_another_call && !course->has_unmeasured)
        divergence->difference = point->difference;
    if (agreed) {
        divergence->agreed_call = agreed->a->call;
        rt_set_text(&divergence->agreed_name, audited_at(course, agreed)->call.name);
    }
    comparison->facts.is_first_sum = !agreed;
    comparison->facts.is_last_report = agreed && audited_at(course, point)->calls == 1;
    for (size_t i = index + 1; i < course->points.count; i++)
        comparison->facts.is_last_report &= course->points.items[i].is_aside;
    comparison->facts.has_same_inputs = course->same_split && point->a->inputs == point->b->inputs;
    return name_site(&course->sites.items[point->site], comparison);
}

static void mark_in_table(const rt_site_aside *aside, rt_diff_result *document) {
    for (size_t i = 0; i < document->sites.count; i++)
        if (strcmp(document->sites.items[i].name, aside->name) == 0)
            document->sites.items[i].set_aside = aside->reason;
}

static rt_status list_sites_aside(const rt_course *course, rt_diff_result *document) {
    rt_divergence *divergence = document->divergence;
    RT_OWNED bool *is_listed = NULL;
    RT_TRY(RT_NEW(is_listed, course->sites.count));
    for (size_t i = 0; i < course->points.count; i++) {
        const rt_course_point *point = &course->points.items[i];
        const rt_course_site *site = &course->sites.items[point->site];
        rt_site_aside *aside;
        if (!site->is_aside || is_listed[point->site])
            continue;
        is_listed[point->site] = true;
        RT_TRY(RT_APPEND_RECORD(rt_site_aside, divergence->set_aside, aside));
        rt_set_text(&aside->name, site->sampled->audited->call.name);
        aside->reason = site->aside_reason;
        if (aside->name)
            mark_in_table(aside, document);
    }
    return RT_OK;
}

/* A site at which the runs made different numbers of calls, or NULL. At equal rank counts that
 * includes a site which B lacks, unless the runs are of different builds and so share no path. */
static const rt_course_site *site_of_other_length(const rt_course *course, bool lengths_differ) {
    const rt_course_site *unpaired = NULL;
    for (size_t i = 0; i < course->sites.count; i++) {
        const rt_course_site *site = &course->sites.items[i];
        if (site->is_aside || site->sampled->calls.count == 0)
            continue;
        if (rt_has_other_length(course, site))
            return site;
        if (!site->sampled->partner && !site->sampled->is_regrouped && !unpaired)
            unpaired = site;
    }
    return course->same_rank_count && lengths_differ ? unpaired : NULL;
}

/* Whether only B has sums at some site, though the runs have the same rank count. */
static bool b_has_more_sites(const rt_pairing *pairing, bool lengths_differ) {
    for (size_t i = 0; i < pairing->b.count && pairing->same_rank_count && lengths_differ; i++) {
        const rt_sampled_site *site = &pairing->b.items[i];
        if (!site->partner && !site->is_regrouped && site->calls.count > 0)
            return true;
    }
    return false;
}

/* Rounding explains every sum that was compared. This asks whether that is enough for an all-clear.
 * Rounding can change how many turns a loop makes, but hardly while it is still tiny. */
static rt_status check_all_clear(const rt_pairing *pairing, const rt_course *course,
                                 rt_audit_comparison *comparison) {
    rt_divergence *divergence = comparison->document.divergence;
    const rt_course_site *longer = site_of_other_length(course, comparison->lengths_differ);
    bool has_other_lengths = longer || b_has_more_sites(pairing, comparison->lengths_differ);
    if (divergence->sums_compared == 0) {
        divergence->reason = RT_NO_COMMON_SUM;
    } else if (comparison->gaps.shortfall_of_a || comparison->gaps.shortfall_of_b) {
        divergence->reason = RT_INCOMPLETE_AUDIT;
    } else if (has_other_lengths && divergence->largest_difference < RT_DECISIVE_DIFFERENCE) {
        divergence->reason = RT_OTHER_LENGTHS;
        rt_call_path_clear(&divergence->site);
        divergence->call = 0;
        divergence->difference = NAN;
        if (longer)
            return name_site(longer, comparison);
    }
    return RT_OK;
}

static rt_status find_reason(rt_course *course, const rt_yardstick *yardstick, rt_growth *growth) {
    if (course->has_unmeasured) {
        *growth = (rt_growth){RT_OLDER_AUDIT, .point = first_to_differ(course)};
        return RT_OK;
    }
    RT_TRY(rt_set_bookkeeping_aside(course));
    rt_set_wandering_aside(yardstick, course);
    RT_TRY(rt_follow_growth(course, yardstick, growth));
    if (growth->reason == RT_JUMP)
        return rt_check_jump(course, growth);
    if (growth->reason == RT_EVEN_GROWTH && first_to_differ(course) == RT_NO_POINT)
        growth->reason = RT_NO_DIFFERENCE;
    return RT_OK;
}

rt_status rt_judge_divergence(const rt_pairing *pairing, const rt_yardstick *yardstick,
                              rt_audit_comparison *comparison) {
    RT_SCOPED_COURSE course = {0};
    rt_growth growth;
    RT_TRY(RT_NEW_RECORD(rt_divergence, comparison->document.divergence));
    RT_TRY(rt_chart_course(pairing, &course));
    RT_TRY(find_reason(&course, yardstick, &growth));

    rt_divergence *divergence = comparison->document.divergence;
    size_t named = growth.point == RT_NO_POINT ? first_to_differ(&course) : growth.point;
    divergence->reason = growth.reason;
    for (size_t i = 0; i < pairing->a.count; i++)
        if (pairing->a.items[i].is_regrouped && pairing->a.items[i].calls.count > 0)
            divergence->regrouped_calls += pairing->a.items[i].audited->calls;
    divergence->rounding_runs = yardstick ? yardstick->runs : 0;
    comparison->facts = (rt_divergence_facts){.same_split = course.same_split,
                                              .later_sums_agree = growth.later_sums_agree};
    comparison->facts.has_other_lengths = comparison->lengths_differ;
    comparison->facts.has_same_inputs_throughout = course.same_split && named == RT_NO_POINT;
    if (named != RT_NO_POINT)
        RT_TRY(name_point(&course, named, comparison));
    RT_TRY(list_sites_aside(&course, &comparison->document));
    RT_TRY(rt_describe_growth(&course, RT_MIN(growth.point, course.points.count), divergence));
    RT_TRY(rt_describe_curve(&course, yardstick, named, divergence));
    if (growth.point == RT_NO_POINT)
        RT_TRY(check_all_clear(pairing, &course, comparison));
    divergence->kind = rt_kind_of_reason(divergence->reason);
    return rt_records_status();
}
