#include "compare/pairing.h"

#include "base/hash.h"

enum { LEAST_REPEATED_CALLS = 3 };

typedef struct keyed_call {
    uint64_t key;
    const rt_saved_digest *call; /* NULL if the key is that of several */
} keyed_call;

static void tracks_clear(rt_tracks *tracks) {
    for (size_t i = 0; i < tracks->count; i++)
        free(tracks->items[i].calls);
    free(tracks->items);
}

void rt_pairing_clear(rt_pairing *pairing) {
    tracks_clear(&pairing->a);
    tracks_clear(&pairing->b);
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
    return x->call != y->call ? RT_COMPARE(x->call, y->call) : RT_COMPARE(x->leader, y->leader);
}

/* Sites on one path differ in their communicators, and pair off from the largest. */
static int by_path_and_ranks(const void *a, const void *b) {
    const rt_track *x = a;
    const rt_track *y = b;
    return x->path != y->path ? RT_COMPARE(x->path, y->path)
                              : RT_COMPARE(y->site->leaves, x->site->leaves);
}

static rt_status read_tracks(const rt_audit_result *audit, rt_tracks *tracks) {
    RT_TRY(RT_NEW(tracks->items, audit->results.count));
    for (size_t i = 0; i < audit->results.count; i++) {
        const rt_audited_site *site = &audit->results.items[i];
        rt_track *track = &tracks->items[tracks->count++];
        *track = (rt_track){site, path_of(site), .count = site->call_digests.count};
        RT_TRY(RT_NEW(track->calls, track->count));
        for (size_t line = 0; line < track->count; line++)
            RT_TRY(rt_read_digest(site->call_digests.items[line], &track->calls[line]));
        qsort(track->calls, track->count, sizeof *track->calls, by_call_and_leader);
    }
    qsort(tracks->items, tracks->count, sizeof *tracks->items, by_path_and_ranks);
    return RT_OK;
}

static size_t find_partners(rt_tracks *a, rt_tracks *b) {
    size_t pairs = 0;
    for (size_t i = 0, j = 0; i < a->count && j < b->count;) {
        int order = RT_COMPARE(a->items[i].path, b->items[j].path);
        if (order == 0) {
            a->items[i].partner = &b->items[j];
            b->items[j].partner = &a->items[i];
        }
        i += order <= 0;
        j += order >= 0;
        pairs += order == 0;
    }
    return pairs;
}

static uint64_t ranks_of(const rt_audit_result *audit) {
    return audit->environment ? audit->environment->ranks : 0;
}

rt_status rt_pair_audits(const rt_audit_result *a, const rt_audit_result *b, rt_pairing *pairing) {
    *pairing =
        (rt_pairing){.same_ranks = ranks_of(a) == ranks_of(b), .positions = RT_KEYED(keyed_call)};
    pairing->rule = pairing->same_ranks ? RT_BY_POSITION : RT_BY_PATH;
    RT_TRY_AT("A", read_tracks(a, &pairing->a));
    RT_TRY_AT("B", read_tracks(b, &pairing->b));
    /* Ignored calls take up positions, and one run may have made more of them. */
    if (find_partners(&pairing->a, &pairing->b) == pairing->a.count &&
        a->ignored_sites + b->ignored_sites > 0)
        pairing->rule = RT_BY_PATH;
    for (const rt_track *t = pairing->b.items; t < RT_END(pairing->b.items, pairing->b.count); t++)
        for (size_t i = 0; i < t->count; i++) {
            keyed_call *known;
            RT_TRY(RT_INTERN(known, &pairing->positions, t->calls[i].key));
            known->call = &t->calls[i];
        }
    return RT_OK;
}

static const rt_saved_digest *call_of(const rt_track *track, uint64_t call, uint64_t leader) {
    return bsearch(&(rt_saved_digest){.call = call, .leader = leader}, track->calls, track->count,
                   sizeof *track->calls, by_call_and_leader);
}

/* What a rank receives from an exscan, or from a communicator without rank 0, depends on how the
 * work is split. */
static bool compares_across_ranks(const rt_track *track, const rt_saved_digest *a,
                                  const rt_saved_digest *b) {
    return a->has_outcome && b->has_outcome && a->elements == b->elements && a->leader == 0 &&
           track->site->collective != RT_EXSCAN;
}

const rt_saved_digest *rt_counterpart(const rt_pairing *pairing, const rt_track *track,
                                      const rt_saved_digest *call) {
    const keyed_call *known = rt_keyed_find(&pairing->positions, call->key);
    const rt_saved_digest *other =
        pairing->rule == RT_BY_POSITION ? (known ? known->call : NULL)
        : track->partner
            ? call_of(track->partner, call->call - (uint64_t)track->shift, call->leader)
            : NULL;
    if (!other || (!pairing->same_ranks && !compares_across_ranks(track, call, other)))
        return NULL;
    bool is_another_call = pairing->same_ranks && other->arguments != call->arguments;
    return is_another_call || other->coverage == call->coverage ? other : NULL;
}

rt_difference rt_difference_of(const rt_pairing *pairing, const rt_saved_digest *a,
                               const rt_saved_digest *b) {
    if (!pairing->same_ranks)
        return a->outcome != b->outcome ? RT_DIFFERS_IN_RESULT : RT_DIFFERENCES;
    return a->arguments != b->arguments ? RT_DIFFERS_IN_ARGUMENTS
           : a->inputs != b->inputs     ? RT_DIFFERS_IN_INPUTS
           : a->results != b->results   ? RT_DIFFERS_IN_RESULT
                                        : RT_DIFFERENCES;
}

static uint64_t content_of(const rt_pairing *pairing, const rt_saved_digest *call) {
    return rt_hash(call->leader, pairing->same_ranks ? call->inputs : call->outcome);
}

/* From the first of B's calls whose numbers A has exactly once. */
static rt_status find_shift(const rt_pairing *pairing, rt_track *track, bool *found) {
    RT_SCOPED_KEYED contents = RT_KEYED(keyed_call);
    for (size_t i = 0, known_before = 0; i < track->count; i++, known_before = contents.count) {
        keyed_call *known;
        RT_TRY(RT_INTERN(known, &contents, content_of(pairing, &track->calls[i])));
        known->call = contents.count > known_before ? &track->calls[i] : NULL;
    }
    for (size_t i = 0; i < track->partner->count && !*found; i++) {
        const rt_saved_digest *call = &track->partner->calls[i];
        const keyed_call *known = rt_keyed_find(&contents, content_of(pairing, call));
        *found = known && known->call;
        track->shift = *found ? (int64_t)(known->call->call - call->call) : 0;
    }
    return RT_OK;
}

static size_t count_first_agreeing(const rt_pairing *pairing, const rt_track *track) {
    size_t agreeing = 0;
    for (size_t i = 0; i < track->count; i++) {
        const rt_saved_digest *other = rt_counterpart(pairing, track, &track->calls[i]);
        if (other && rt_difference_of(pairing, &track->calls[i], other) != RT_DIFFERENCES)
            break;
        agreeing += other != NULL;
    }
    return agreeing;
}

/* In nanoseconds of A. */
static uint64_t start_of_repeat(const rt_pairing *pairing, const rt_track *anchor) {
    size_t i = 0;
    while (!rt_counterpart(pairing, anchor, &anchor->calls[i]))
        i++;
    return anchor->calls[i].nanoseconds;
}

/* A run's start is no part of what the other repeats. */
static void leave_out_start(rt_tracks *tracks, uint64_t nanoseconds) {
    for (rt_track *t = tracks->items; t < RT_END(tracks->items, tracks->count); t++)
        if (t->shift == 0 && t->count > 0 && t->calls[t->count - 1].nanoseconds < nanoseconds)
            t->partner = NULL;
}

rt_status rt_align_restart(rt_pairing *pairing, const rt_track **anchor) {
    rt_pairing aligned = {
        .a.count = pairing->a.count, .rule = RT_BY_PATH, .same_ranks = pairing->same_ranks};
    RT_OWNED rt_track *tracks = NULL;
    RT_TRY(RT_NEW(tracks, aligned.a.count));
    size_t most = LEAST_REPEATED_CALLS - 1;
    *anchor = NULL;
    for (size_t i = 0; i < aligned.a.count; i++) {
        bool found = false;
        tracks[i] = pairing->a.items[i];
        if (!tracks[i].partner)
            continue;
        RT_TRY(find_shift(&aligned, &tracks[i], &found));
        size_t agreeing = tracks[i].shift != 0 ? count_first_agreeing(&aligned, &tracks[i]) : 0;
        *anchor = agreeing > most ? &pairing->a.items[i] : *anchor;
        most = RT_MAX(most, agreeing);
        if (!found) /* its values do not tell, so it is aligned by its end */
            tracks[i].shift = (int64_t)(tracks[i].site->calls - tracks[i].partner->site->calls);
    }
    if (*anchor) {
        memcpy(pairing->a.items, tracks, aligned.a.count * sizeof *tracks);
        pairing->rule = RT_BY_PATH;
        leave_out_start(&pairing->a, start_of_repeat(pairing, *anchor));
    }
    return RT_OK;
}
