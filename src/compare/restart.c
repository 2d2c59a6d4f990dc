#include "compare/restart.h"

#include "base/hash.h"
#include "compare/measuring.h"

/* Fewer equal calls than this could be chance. */
enum { LEAST_REPEATED_CALLS = 3 };

typedef struct call_with_content {
    uint64_t key;
    const rt_saved_digest *call; /* NULL if several calls have this content */
} call_with_content;

static uint64_t content_of(const rt_pairing *pairing, const rt_saved_digest *call) {
    return rt_hash(call->leader, pairing->same_rank_count ? call->inputs : call->outcome);
}

/* Sets the shift from the partner's first call whose numbers this site has exactly once. Numbers
 * that come several times, such as a constant total, would fit any shift. */
static rt_status find_shift(const rt_pairing *pairing, rt_sampled_site *site, bool *found) {
    RT_SCOPED_KEYED contents = RT_KEYED(call_with_content);
    for (size_t i = 0; i < site->calls.count; i++) {
        size_t known_before = contents.count;
        call_with_content *known;
        RT_TRY(RT_INTERN(known, &contents, content_of(pairing, &site->calls.items[i])));
        known->call = contents.count > known_before ? &site->calls.items[i] : NULL;
    }
    for (size_t i = 0; i < site->partner->calls.count && !*found; i++) {
        const rt_saved_digest *call = &site->partner->calls.items[i];
        const call_with_content *known = rt_keyed_find(&contents, content_of(pairing, call));
        *found = known && known->call;
        if (*found)
            site->shift = (int64_t)(known->call->call - call->call);
    }
    return RT_OK;
}

/* How many of the site's pairs agree before the first that differs. */
static size_t count_agreeing_calls(const rt_pairing *pairing, const rt_sampled_site *site) {
    size_t agreeing = 0;
    for (size_t i = 0; i < site->calls.count; i++) {
        const rt_saved_digest *other = rt_counterpart(pairing, site, &site->calls.items[i]);
        if (other && rt_calls_differ(pairing, &site->calls.items[i], other))
            break;
        agreeing += other != NULL;
    }
    return agreeing;
}

/* When A made the first call of this site that has a counterpart, in nanoseconds. */
static uint64_t start_of_repeat(const rt_pairing *pairing, const rt_sampled_site *evidence) {
    size_t i = 0;
    while (!rt_counterpart(pairing, evidence, &evidence->calls.items[i]))
        i++;
    return evidence->calls.items[i].nanoseconds;
}

/* A site whose calls all come before the repeated part belongs to the run's set-up. The other run
 * sets up from another state, so those calls are not compared. */
static void unpair_set_up(rt_sampled_sites *sites, uint64_t nanoseconds) {
    for (rt_sampled_site *site = sites->items; site < RT_END(sites->items, sites->count); site++)
        if (site->shift == 0 && site->calls.count > 0 &&
            site->calls.items[site->calls.count - 1].nanoseconds < nanoseconds)
            site->partner = NULL;
}

rt_status rt_align_restart(rt_pairing *pairing, const rt_sampled_site **evidence) {
    /* The shifts are tried on copies of A's sites, so that the pairing can stay as it is. */
    const rt_pairing by_path = {.rule = RT_BY_PATH, .same_rank_count = pairing->same_rank_count};
    RT_OWNED rt_sampled_site *shifted = NULL;
    RT_TRY(RT_NEW(shifted, pairing->a.count));
    size_t most_agreeing = LEAST_REPEATED_CALLS - 1;
    *evidence = NULL;
    for (size_t i = 0; i < pairing->a.count; i++) {
        rt_sampled_site *site = &shifted[i];
        *site = pairing->a.items[i];
        if (!site->partner)
            continue;
        bool found = false;
        RT_TRY(find_shift(&by_path, site, &found));
        size_t agreeing = site->shift != 0 ? count_agreeing_calls(&by_path, site) : 0;
        if (agreeing > most_agreeing) {
            most_agreeing = agreeing;
            *evidence = &pairing->a.items[i];
        }
        /* Where a site's numbers do not tell, its last call is paired with the partner's last. */
        if (!found)
            site->shift = (int64_t)(site->audited->calls - site->partner->audited->calls);
    }
    if (*evidence) {
        memcpy(pairing->a.items, shifted, pairing->a.count * sizeof *shifted);
        pairing->rule = RT_BY_PATH;
        unpair_set_up(&pairing->a, start_of_repeat(pairing, *evidence));
    }
    return RT_OK;
}
