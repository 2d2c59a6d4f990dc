#include "compare/timers.h"

typedef struct tallied_sites {
    const rt_sampled_site *sites;
    const rt_diverging_site *tallies;
    size_t count;
} tallied_sites;

/* The kinds of pattern, from the best to the worst. A function is preferred to a location, because
 * lines move when the source is edited. */
typedef enum pattern_kind {
    FUNCTION,       /* that hides nothing but timers */
    BROAD_FUNCTION, /* that also hides a few calls that agree */
    LOCATION,       /* that hides nothing but timers */
} pattern_kind;

bool rt_looks_like_a_timer(const rt_diverging_site *tally) {
    return tally->differs_in == RT_DIFFERS_IN_INPUTS &&
           2 * tally->calls_differing > tally->calls_compared;
}

/* Whether the sites that are no timers made at least a quarter of the compared calls, and over half
 * of their calls agree. */
static bool other_sums_agree(tallied_sites all) {
    uint64_t calls = 0;
    uint64_t other_calls = 0;
    uint64_t others_differing = 0;
    for (size_t i = 0; i < all.count; i++) {
        calls += all.tallies[i].calls_compared;
        if (!rt_looks_like_a_timer(&all.tallies[i])) {
            other_calls += all.tallies[i].calls_compared;
            others_differing += all.tallies[i].calls_differing;
        }
    }
    return 4 * other_calls >= calls && 2 * others_differing < other_calls;
}

/* A broad pattern may hide other calls than the timers', if they all agree, and are fewer than both
 * the timers' calls that it hides and the calls that it leaves. */
static bool hides_little_else(tallied_sites all, const char *pattern, bool may_be_broad) {
    uint64_t kept = 0;
    uint64_t timers = 0;
    uint64_t others = 0;
    bool others_agree = true;
    for (size_t i = 0; i < all.count; i++) {
        const rt_diverging_site *tally = &all.tallies[i];
        if (!rt_path_matches(&all.sites[i].audited->call, pattern)) {
            kept += tally->calls_compared;
        } else if (rt_looks_like_a_timer(tally)) {
            timers += tally->calls_compared;
        } else {
            others += tally->calls_compared;
            others_agree &= tally->calls_differing == 0;
        }
    }
    return others == 0 || (may_be_broad && others_agree && others < timers && others < kept);
}

/* Adds the best kind of pattern that will do, from the innermost frame that has one. */
static void suggest_pattern(tallied_sites all, const rt_call_path *path, rt_texts *patterns) {
    for (size_t i = 0; i < patterns->count; i++)
        if (rt_path_matches(path, patterns->items[i]))
            return;
    for (pattern_kind kind = FUNCTION; kind <= LOCATION; kind++)
        for (size_t i = 0; i < RT_MAX(path->stack.count, 1); i++) {
            const rt_frame *frame = i > 0 ? &path->stack.items[i] : &path->innermost;
            rt_phrase location = rt_frame_location(frame);
            const char *pattern = kind == LOCATION ? location.text : frame->function;
            if (pattern && hides_little_else(all, pattern, kind == BROAD_FUNCTION)) {
                rt_add_text(patterns, pattern);
                return;
            }
        }
}

void rt_suggest_ignores(const rt_sampled_sites *sites, const rt_diverging_site *tallies,
                        rt_texts *patterns) {
    const tallied_sites all = {sites->items, tallies, sites->count};
    if (!other_sums_agree(all))
        return;
    for (size_t i = 0; i < all.count; i++)
        if (rt_looks_like_a_timer(&tallies[i]))
            suggest_pattern(all, &all.sites[i].audited->call, patterns);
}
