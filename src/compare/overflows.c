#include "compare/overflows.h"

#include "base/hash.h"
#include "compare/pairing.h"

typedef struct known_overflow {
    uint64_t key;
    const rt_audited_site *site;
    rt_saved_digest digest;
} known_overflow;

static bool overflows(const rt_sampled_site *site) {
    return site && rt_number_type_of(site->audited) >= RT_NUMBER_I8 &&
           site->audited->overflowed_sums > 0 && site->audited->faulty_sum;
}

/* Two builds share no path, and their calls are then paired by position. */
static uint64_t key_of(const rt_sampled_site *site, const rt_saved_digest *call) {
    return site->partner ? rt_hash(rt_hash(site->path, call->call), call->leader) : call->key;
}

static rt_status index_overflows(const rt_sampled_sites *sites, rt_keyed *index) {
    for (size_t i = 0; i < sites->count; i++) {
        const rt_texts *lines = &sites->items[i].audited->overflow_digests;
        for (size_t line = 0; line < lines->count; line++) {
            rt_saved_digest digest;
            known_overflow *known;
            RT_TRY(rt_read_digest(lines->items[line], &digest));
            RT_TRY(RT_INTERN(known, index, key_of(&sites->items[i], &digest)));
            known->site = sites->items[i].audited;
            known->digest = digest;
        }
    }
    return RT_OK;
}

/* What was found at one site. */
typedef struct finding {
    rt_overflow_difference first;
    rt_diverging_site tally; /* it gets no name, so it owns no memory */
} finding;

static void count_call(finding *found, uint64_t call, bool differs) {
    found->tally.calls_compared++;
    found->tally.calls_differing += differs;
    if (differs && found->first.call == 0)
        found->first.call = found->tally.first_call = call;
}

static rt_status compare_digests(const rt_pairing *pairing, const rt_sampled_site *site,
                                 const rt_keyed *of_b, finding *found) {
    const rt_texts *lines = &site->audited->overflow_digests;
    for (size_t line = 0; line < lines->count; line++) {
        rt_saved_digest own;
        RT_TRY(rt_read_digest(lines->items[line], &own));
        const known_overflow *other = rt_keyed_find(of_b, key_of(site, &own));
        if (!other || other->digest.coverage != own.coverage)
            continue;
        bool differs = other->digest.outcome != own.outcome;
        if (differs && found->first.call == 0) {
            found->first.b = other->site;
            found->tally.seconds = 1e-9 * (double)own.nanoseconds;
            if (pairing->same_split && other->digest.inputs != own.inputs)
                found->tally.differs_in = RT_DIFFERS_IN_INPUTS;
        }
        count_call(found, own.call, differs);
    }
    return RT_OK;
}

/* The audit of an older release has no digests, but it has each site's first overflow. */
static void compare_first_overflows(const rt_sampled_site *site, finding *found) {
    const rt_example_sum *own = site->audited->faulty_sum;
    const rt_example_sum *other = site->partner->audited->faulty_sum;
    found->first.b = site->partner->audited;
    if (own->call == other->call && own->element == other->element)
        count_call(found, own->call, own->computed != other->computed);
}

static rt_status report(const finding *found, rt_audit_comparison *comparison) {
    rt_diff_result *document = &comparison->document;
    rt_diverging_site *listed;
    document->calls_compared += found->tally.calls_compared;
    if (found->first.call == 0)
        return RT_OK;
    if (comparison->overflow.call == 0)
        comparison->overflow = found->first;
    RT_TRY(RT_APPEND_RECORD(rt_diverging_site, document->sites, listed));
    *listed = found->tally;
    rt_set_text(&listed->name, (found->first.a ? found->first.a : found->first.b)->call.name);
    if (document->results.count > 0)
        return RT_OK;
    rt_diverging_site *first;
    RT_TRY(RT_APPEND_RECORD(rt_diverging_site, document->results, first));
    return rt_record_copy(rt_diverging_site_schema(), listed, first);
}

static finding nothing_yet(const rt_audited_site *a, const rt_audited_site *b) {
    finding found = {{a, b, 0, false}, rt_diverging_site_blank()};
    found.tally.differs_in = RT_DIFFERS_IN_RESULT;
    return found;
}

static rt_status compare_shared(const rt_pairing *pairing, rt_audit_comparison *comparison) {
    RT_SCOPED_KEYED of_b = RT_KEYED(known_overflow);
    RT_TRY(index_overflows(&pairing->b, &of_b));
    for (size_t i = 0; i < pairing->a.count; i++) {
        const rt_sampled_site *site = &pairing->a.items[i];
        finding found = nothing_yet(site->audited, NULL);
        bool depends_on_split = rt_blocking_form(site->audited->collective) == RT_EXSCAN;
        if (!overflows(site) || site->is_regrouped ||
            (!pairing->same_rank_count && (!site->partner || depends_on_split)))
            continue;
        RT_TRY(compare_digests(pairing, site, &of_b, &found));
        if (found.tally.calls_compared == 0 && overflows(site->partner))
            compare_first_overflows(site, &found);
        RT_TRY(report(&found, comparison));
    }
    return RT_OK;
}

/* Whether an audit would have listed an overflow, and has none that could be the counterpart of a
 * site without a partner. The first release checked no integers, and kept no stacks. */
static bool rules_out_overflow(const rt_audit_result *audit, const rt_sampled_sites *sites) {
    for (size_t i = 0; i < sites->count; i++)
        if (sites->items[i].audited->call.stack.count == 0 ||
            (overflows(&sites->items[i]) && !sites->items[i].partner))
            return false;
    return !rt_audit_shortfall(audit);
}

static rt_status report_unshared(const rt_sampled_sites *sites, bool are_of_a,
                                 rt_audit_comparison *comparison) {
    for (size_t i = 0; i < sites->count; i++) {
        const rt_audited_site *site = sites->items[i].audited;
        if (!overflows(&sites->items[i]) || sites->items[i].partner)
            continue;
        finding found = are_of_a ? nothing_yet(site, NULL) : nothing_yet(NULL, site);
        found.tally.differs_in = RT_DIFFERS_IN_INPUTS;
        count_call(&found, site->faulty_sum->call, true);
        RT_TRY(report(&found, comparison));
    }
    return RT_OK;
}

static rt_status overrule_divergence(rt_audit_comparison *comparison) {
    rt_overflow_difference *overflow = &comparison->overflow;
    rt_divergence *divergence = comparison->document.divergence;
    overflow->decides = true;
    rt_set_reason(divergence, RT_JUMP);
    divergence->call = overflow->call;
    divergence->difference = NAN;
    divergence->agreed_call = 0;
    rt_release(&divergence->agreed_name);
    for (size_t i = 0; i < divergence->curve.count; i++)
        divergence->curve.items[i].is_named = false;
    rt_call_path_clear(&divergence->site);
    return rt_record_copy(rt_call_path_schema(), &(overflow->a ? overflow->a : overflow->b)->call,
                          &divergence->site);
}

rt_status rt_compare_overflows(const rt_audit_result *a, const rt_audit_result *b,
                               rt_audit_comparison *comparison) {
    RT_SCOPED_PAIRING pairing = {0};
    RT_TRY(rt_pair_audits(a, b, &pairing));
    RT_TRY(compare_shared(&pairing, comparison));
    /* With fewer ranks, a checksum may wrap within a rank, unseen, and give the same result. */
    if (pairing.same_rank_count && rules_out_overflow(b, &pairing.b))
        RT_TRY(report_unshared(&pairing.a, true, comparison));
    if (pairing.same_rank_count && rules_out_overflow(a, &pairing.a))
        RT_TRY(report_unshared(&pairing.b, false, comparison));
    if (comparison->overflow.call > 0 &&
        comparison->document.divergence->kind != RT_BEYOND_ROUNDING)
        RT_TRY(overrule_divergence(comparison));
    return rt_records_status();
}
