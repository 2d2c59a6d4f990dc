#include "compare/pairing.h"

#include "base/hash.h"

typedef struct call_at_position {
    uint64_t key;
    const rt_saved_digest *call;
} call_at_position;

static void sites_clear(rt_sampled_sites *sites) {
    for (size_t i = 0; i < sites->count; i++)
        free(sites->items[i].calls.items);
    free(sites->items);
}

void rt_pairing_clear(rt_pairing *pairing) {
    sites_clear(&pairing->a);
    sites_clear(&pairing->b);
    rt_keyed_clear(&pairing->positions);
}

static uint64_t path_of(const rt_audited_site *site) {
    uint64_t path =
        rt_hash_text(2U * site->collective + site->user_op, site->type ? site->type : "");
    path = rt_hash_text(path, rt_frame_location(&site->call.innermost).text);
    for (size_t i = 1; i < site->call.stack.count; i++)
        path = rt_hash_text(path, rt_frame_location(&site->call.stack.items[i]).text);
    return path;
}

static int by_call_and_leader(const void *a, const void *b) {
    const rt_saved_digest *x = a;
    const rt_saved_digest *y = b;
    if (x->call != y->call)
        return RT_COMPARE(x->call, y->call);
    return RT_COMPARE(x->leader, y->leader);
}

/* One path has several sites if it is used with communicators of several rank counts. These sites
 * pair off in order, starting with the most ranks. */
static int by_path_and_rank_count(const void *a, const void *b) {
    const rt_sampled_site *x = a;
    const rt_sampled_site *y = b;
    if (x->path != y->path)
        return RT_COMPARE(x->path, y->path);
    return RT_COMPARE(y->audited->leaves, x->audited->leaves);
}

static rt_status read_sites(const rt_audit_result *audit, rt_sampled_sites *sites) {
    RT_TRY(RT_NEW(sites->items, audit->results.count));
    for (size_t i = 0; i < audit->results.count; i++) {
        const rt_audited_site *audited = &audit->results.items[i];
        const rt_texts *lines = &audited->call_digests;
        rt_sampled_site *site = &sites->items[sites->count++];
        *site = (rt_sampled_site){.audited = audited, .path = path_of(audited)};
        RT_TRY(RT_NEW(site->calls.items, lines->count));
        for (size_t line = 0; line < lines->count; line++)
            RT_TRY(rt_read_digest(lines->items[line], &site->calls.items[site->calls.count++]));
        qsort(site->calls.items, site->calls.count, sizeof *site->calls.items, by_call_and_leader);
    }
    qsort(sites->items, sites->count, sizeof *sites->items, by_path_and_rank_count);
    return RT_OK;
}

/* Walks along both sorted lists at once, and returns the number of pairs. */
static size_t find_partners(rt_sampled_sites *a, rt_sampled_sites *b) {
    size_t pairs = 0;
    for (size_t i = 0, j = 0; i < a->count && j < b->count;) {
        int order = RT_COMPARE(a->items[i].path, b->items[j].path);
        if (order == 0) {
            a->items[i].partner = &b->items[j];
            b->items[j].partner = &a->items[i];
            pairs++;
        }
        i += order <= 0;
        j += order >= 0;
    }
    return pairs;
}

static rt_status index_positions(rt_pairing *pairing) {
    for (size_t i = 0; i < pairing->b.count; i++) {
        const rt_sampled_site *site = &pairing->b.items[i];
        for (size_t call = 0; call < site->calls.count; call++) {
            call_at_position *known;
            RT_TRY(RT_INTERN(known, &pairing->positions, site->calls.items[call].key));
            known->call = &site->calls.items[call];
        }
    }
    return RT_OK;
}

uint64_t rt_rank_count_of(const rt_audit_result *audit) {
    return audit->environment ? audit->environment->ranks : 0;
}

static bool have_other_members(const rt_saved_digest *a, const rt_saved_digest *b) {
    return a->has_terms && b->has_terms && a->members != b->members;
}

/* A sum over part of the job holds that part's share of the work. If the job is split in another
 * way, the sum changes wholly, and rightly so. */
static bool is_regrouped(const rt_sampled_site *site, uint64_t own_ranks, uint64_t other_ranks) {
    const rt_sampled_site *partner = site->partner;
    if (!partner)
        return false;
    if (own_ranks != other_ranks)
        return site->audited->leaves != own_ranks || partner->audited->leaves != other_ranks;
    if (site->audited->leaves != partner->audited->leaves)
        return true;
    return site->calls.count > 0 && partner->calls.count > 0 &&
           site->calls.items->leader == partner->calls.items->leader &&
           have_other_members(site->calls.items, partner->calls.items);
}

/* If some site is regrouped, one without a partner may be that path's sum over a further group. */
static void mark_regrouped(rt_sampled_sites *sites, uint64_t own_ranks, uint64_t other_ranks) {
    for (size_t i = 0; i < sites->count; i++) {
        rt_sampled_site *site = &sites->items[i];
        const rt_sampled_site *before = i > 0 ? site - 1 : NULL;
        site->is_regrouped =
            is_regrouped(site, own_ranks, other_ranks) ||
            (!site->partner && before && before->path == site->path && before->is_regrouped);
    }
}

rt_status rt_pair_audits(const rt_audit_result *a, const rt_audit_result *b, rt_pairing *pairing) {
    *pairing = (rt_pairing){.same_rank_count = rt_rank_count_of(a) == rt_rank_count_of(b),
                            .positions = RT_KEYED(call_at_position)};
    RT_TRY_AT("A", read_sites(a, &pairing->a));
    RT_TRY_AT("B", read_sites(b, &pairing->b));
    bool all_have_partners = find_partners(&pairing->a, &pairing->b) == pairing->a.count;
    mark_regrouped(&pairing->a, rt_rank_count_of(a), rt_rank_count_of(b));
    mark_regrouped(&pairing->b, rt_rank_count_of(b), rt_rank_count_of(a));
    pairing->same_split = pairing->same_rank_count;
    for (size_t i = 0; i < pairing->a.count; i++)
        pairing->same_split &= !pairing->a.items[i].is_regrouped;
    /* Ignored calls take up positions too, and one run may have made more of them. */
    bool positions_may_slip = a->ignored_sites + b->ignored_sites > 0;
    if (!pairing->same_rank_count || (positions_may_slip && all_have_partners))
        pairing->rule = RT_BY_PATH;
    else
        pairing->rule = RT_BY_POSITION;
    return index_positions(pairing);
}

static const rt_saved_digest *find_by_position(const rt_pairing *pairing,
                                               const rt_saved_digest *call) {
    const call_at_position *known = rt_keyed_find(&pairing->positions, call->key);
    return known ? known->call : NULL;
}

static const rt_saved_digest *find_by_path(const rt_sampled_site *site,
                                           const rt_saved_digest *call) {
    if (!site->partner)
        return NULL;
    rt_saved_digest wanted = {.call = call->call - (uint64_t)site->shift, .leader = call->leader};
    return bsearch(&wanted, site->partner->calls.items, site->partner->calls.count, sizeof wanted,
                   by_call_and_leader);
}

/* What a rank receives from an exscan depends on how the work is split among the ranks. So those
 * calls say nothing when the rank count changes. */
static bool compares_across_rank_counts(const rt_sampled_site *site, const rt_saved_digest *a,
                                        const rt_saved_digest *b) {
    return a->has_outcome && b->has_outcome && a->elements == b->elements &&
           site->audited->collective != RT_EXSCAN;
}

const rt_saved_digest *rt_counterpart(const rt_pairing *pairing, const rt_sampled_site *site,
                                      const rt_saved_digest *call) {
    const rt_saved_digest *other = pairing->rule == RT_BY_POSITION ? find_by_position(pairing, call)
                                                                   : find_by_path(site, call);
    if (!other || site->is_regrouped)
        return NULL;
    if (pairing->same_rank_count && have_other_members(call, other))
        return NULL;
    if (!pairing->same_rank_count && !compares_across_rank_counts(site, call, other))
        return NULL;
    /* Other arguments are a difference in themselves, whichever elements were sampled. */
    if (pairing->same_rank_count && other->arguments != call->arguments)
        return other;
    return other->coverage == call->coverage ? other : NULL;
}
