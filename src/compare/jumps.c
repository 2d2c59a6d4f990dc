#include "compare/jumps.h"

#include "audit/analysis/term_looks.h"
#include <string.h>

/* A stretch without sums is long if it has time for millions of operations, and is not short beside
 * the part of the run that was followed before it. */
#define LONG_SECONDS 0.02
#define LONG_SHARE 0.25

/* A difference also stops growing once the runs have nothing left in common. A sum over N particles
 * then differs by about 0.03 / sqrt(N), so the level is lower in a job that takes longer. */
#define SATURATION_OF_A_SMALL_JOB 3e-3
#define SATURATION_OF_A_LARGE_JOB 1e-6

enum {
    PAIRS_OF_A_LOOP = 4, /* so many sums at one site show that we are following a loop */
    PAIRS_TO_LEVEL_OFF = 2,
    LARGEST_STEADY_STEP = 3,
};

/* The sums around a jump, without those that were set aside. */
typedef struct surroundings {
    const rt_course_point *jump;
    const rt_course_point *first, *previous; /* of any site; NULL if the jump is the first */
    const rt_course_point *previous_at_site;
    bool was_following_a_loop;
    const rt_course_point *later[PAIRS_OF_A_LOOP]; /* at its site */
    size_t later_count;
    /* The first and last of the earliest few sums that one site makes from the jump on; NULL if no
     * site makes so many. */
    const rt_course_point *loop_start, *loop_end;
} surroundings;

static void find_later_loop(const rt_course *course, size_t *pairs_of_site, surroundings *s) {
    const rt_course_point *end = course->points.items + course->points.count;
    memset(pairs_of_site, 0, course->sites.count * sizeof *pairs_of_site);
    for (const rt_course_point *point = s->jump; point < end && !s->loop_end; point++)
        if (!point->is_aside && ++pairs_of_site[point->site] > PAIRS_OF_A_LOOP)
            s->loop_end = point;
    for (const rt_course_point *point = s->jump; s->loop_end && !s->loop_start; point++)
        if (point->site == s->loop_end->site)
            s->loop_start = point;
}

static rt_status look_around(const rt_course *course, size_t jump, surroundings *s) {
    RT_OWNED size_t *pairs_of_site = NULL;
    RT_TRY(RT_NEW(pairs_of_site, course->sites.count));
    const rt_course_point *points = course->points.items;
    *s = (surroundings){.jump = &points[jump]};
    for (const rt_course_point *point = points; point < s->jump; point++) {
        if (point->is_aside)
            continue;
        if (!s->first)
            s->first = point;
        s->previous = point;
        if (point->site == s->jump->site)
            s->previous_at_site = point;
        s->was_following_a_loop |= ++pairs_of_site[point->site] >= PAIRS_OF_A_LOOP;
    }
    for (size_t i = rt_next_at_site(course, jump);
         i < course->points.count && s->later_count < PAIRS_OF_A_LOOP;
         i = rt_next_at_site(course, i))
        s->later[s->later_count++] = &points[i];
    find_later_loop(course, pairs_of_site, s);
    return RT_OK;
}

/* The shorter of the two runs' times, since either may have been held up. With no `from`, it is the
 * time since MPI started. */
static double seconds_between(const rt_course_point *from, const rt_course_point *to) {
    double in_a = (double)to->a->nanoseconds - (from ? (double)from->a->nanoseconds : 0);
    double in_b = (double)to->b->nanoseconds - (from ? (double)from->b->nanoseconds : 0);
    return 1e-9 * fmin(in_a, in_b);
}

/* The time before a run's first sum is mostly its set-up. It counts only if the later sums are
 * about as far apart, as they are if it was already a turn of their loop. */
static bool follows_a_long_stretch(const surroundings *s) {
    double stretch = seconds_between(s->previous, s->jump);
    if (stretch < LONG_SECONDS)
        return false;
    if (s->previous)
        return stretch >= LONG_SHARE * seconds_between(s->first, s->previous);
    return s->loop_end && seconds_between(s->loop_start, s->loop_end) >= stretch;
}

/* Growth at the pace of the jump would have gone on, unless it had saturated. */
static bool levels_off(const surroundings *s, double expected, double saturation) {
    double difference = s->jump->difference;
    double limit = fmin(difference * sqrt(difference / expected), saturation);
    for (size_t i = 0; i < RT_MIN(s->later_count, PAIRS_TO_LEVEL_OFF); i++)
        if (s->later[i]->difference > limit)
            return false;
    return s->later_count >= PAIRS_TO_LEVEL_OFF && difference <= saturation;
}

/* Runs that chaos has parted differ at random. These keep their sign, and change gently. */
static bool stays_steady(const surroundings *s) {
    const rt_course_point *before = s->jump;
    for (size_t i = 0; i < s->later_count; before = s->later[i++]) {
        double step = rt_signed_difference(s->later[i]->a, s->later[i]->b) /
                      rt_signed_difference(before->a, before->b);
        if (!(step >= 1.0 / LARGEST_STEADY_STEP && step <= LARGEST_STEADY_STEP))
            return false;
    }
    return s->later_count == PAIRS_OF_A_LOOP;
}

/* Whether so many calls went unsampled that doubling in each would make the jump. */
static bool skips_many_calls(const surroundings *s, double expected) {
    return s->previous_at_site && (double)(s->jump->a->call - s->previous_at_site->a->call) >=
                                      log2(s->jump->difference / expected);
}

/* A new site's sum that a loop follows closely stands near the start of the work, where nothing has
 * had time to grow. Round terms have met no rounding at all. */
static bool has_enough_sums(const surroundings *s) {
    return s->was_following_a_loop || (rt_looks_of(s->jump) & RT_LOOKS_ROUND) ||
           (!s->previous_at_site && s->loop_end);
}

rt_status rt_check_jump(const rt_course *course, rt_growth *growth) {
    surroundings s;
    RT_TRY(look_around(course, growth->point, &s));
    bool is_long = follows_a_long_stretch(&s);
    double saturation = is_long ? SATURATION_OF_A_LARGE_JOB : SATURATION_OF_A_SMALL_JOB;
    if (!s.previous_at_site && !(s.jump->a->has_terms && s.jump->b->has_terms))
        growth->reason = RT_OLDER_AUDIT; /* it may be a timer, or cancel */
    else if (isinf(s.jump->difference) || levels_off(&s, growth->expected, saturation) ||
             stays_steady(&s))
        growth->reason = RT_JUMP;
    else if (skips_many_calls(&s, growth->expected))
        growth->reason = RT_TOO_FEW_SAMPLES;
    else if (is_long || !has_enough_sums(&s))
        growth->reason = RT_TOO_FEW_SUMS;
    return RT_OK;
}
