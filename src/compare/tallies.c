#include "compare/tallies.h"

#include "compare/timers.h"

/* Adds a site's next pair to its tally. The tally gets no name, so it owns no memory. */
static void tally_pair(const rt_measured_pair *pair, rt_diverging_site *tally) {
    double difference = pair->relative_difference;
    if (difference > 0 && isnan(tally->first_difference))
        tally->first_difference = difference;
    if (difference > 0 &&
        (isnan(tally->largest_difference) || difference > tally->largest_difference)) {
        tally->largest_difference = difference;
        tally->largest_at_call = (double)pair->call;
    }
    tally->last_difference = difference;
    tally->last_call = (double)pair->call;
    if (pair->differs && tally->calls_differing == 0) {
        tally->first_call = pair->call;
        tally->seconds = pair->seconds;
        tally->differs_in = pair->differs_in;
    }
    tally->calls_compared++;
    tally->calls_differing += pair->differs;
}

/* Lists the sites that differ in the order of their first differences. The first of them is also
 * the document's one result. */
static rt_status list_differing_sites(const rt_sampled_sites *sites,
                                      const rt_diverging_site *tallies, rt_diff_result *document) {
    for (size_t i = 0; i < sites->count; i++) {
        if (tallies[i].calls_differing == 0)
            continue;
        rt_diverging_site *place;
        RT_TRY(RT_APPEND_RECORD(rt_diverging_site, document->sites, place));
        for (; place > document->sites.items && place[-1].seconds > tallies[i].seconds; place--)
            *place = place[-1];
        *place = tallies[i];
        rt_set_text(&place->name, sites->items[i].audited->call.name);
    }
    if (document->sites.count == 0)
        return RT_OK;
    rt_diverging_site *first;
    RT_TRY(RT_APPEND_RECORD(rt_diverging_site, document->results, first));
    return rt_record_copy(rt_diverging_site_schema(), document->sites.items, first);
}

static void count_unpaired(const rt_sampled_sites *sites, const rt_diverging_site *tallies,
                           rt_comparison_gaps *gaps) {
    for (size_t i = 0; i < sites->count; i++) {
        if (sites->items[i].audited->overflow_digests.count > 0) /* see overflows.h */
            continue;
        double compared = (double)tallies[i].calls_compared;
        gaps->unpaired_sites += compared == 0;
        gaps->unpaired_calls += fmax((double)sites->items[i].audited->calls - compared, 0);
    }
}

static bool agrees_after(const rt_measured_pairs *pairs, double seconds) {
    for (size_t i = 0; i < pairs->count; i++)
        if (!pairs->items[i].differs && pairs->items[i].seconds > seconds)
            return true;
    return false;
}

rt_status rt_tally_pairs(const rt_pairing *pairing, const rt_measured_pairs *pairs,
                         rt_audit_comparison *comparison) {
    rt_diff_result *document = &comparison->document;
    RT_OWNED rt_diverging_site *tallies = NULL;
    RT_TRY(RT_NEW(tallies, pairing->a.count));
    for (size_t i = 0; i < pairing->a.count; i++)
        tallies[i] = rt_diverging_site_blank();
    for (size_t i = 0; i < pairs->count; i++)
        tally_pair(&pairs->items[i], &tallies[pairs->items[i].site]);
    document->calls_compared = pairs->count;
    count_unpaired(&pairing->a, tallies, &comparison->gaps);
    RT_TRY(list_differing_sites(&pairing->a, tallies, document));
    if (document->sites.count > 0) {
        const rt_diverging_site *first = &document->sites.items[0];
        comparison->agrees_after_parting = agrees_after(pairs, first->seconds);
        if (rt_looks_like_a_timer(first))
            rt_suggest_ignores(&pairing->a, tallies, &document->suggested_ignores);
    }
    return rt_records_status();
}
