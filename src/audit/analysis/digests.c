#include "audit/analysis/digests.h"

#include "audit/analysis/term_looks.h"
#include "base/hash.h"

#include <inttypes.h>

/* A timing is often summed together with its square, for its deviation. */
enum { ELEMENTS_OF_A_TIMING = 2 };

uint64_t rt_comparable_word(rt_number_type type, const uint64_t *words) {
    if (rt_number_finiteness(type, words) == RT_NAN)
        return rt_comparable_bits(NAN);
    return rt_number_words(type) == 1 ? words[0] : rt_hash(words[0], words[1]);
}

/* It does not depend on the ranks' order in the communicator. */
static uint64_t members_of(rt_view_set views) {
    uint64_t members = 0;
    for (size_t rank = 0; rank < views.ranks; rank++)
        members += rt_mix(views.of_rank[rank]->world_rank + UINT64_C(1));
    return members;
}

/* Returns the looks that all the slot's terms have. */
static uint64_t describe_terms(rt_view_set views, size_t slot, rt_call_digest *digest) {
    uint64_t looks = RT_LOOKS_ROUND | RT_LOOKS_LIKE_A_TIMING;
    rt_number_type number = (rt_number_type)views.of_rank[0]->number;
    double magnitudes = 0;
    for (size_t rank = 0; rank < views.ranks; rank++) {
        const rt_sample_head *view = views.of_rank[rank];
        double term = (double)rt_number_value(number, rt_input_of(view, slot));
        magnitudes += fabs(term);
        if (looks)
            looks &= rt_looks_of_term(term, rt_number_types[number].precision, view->seconds);
    }
    digest->terms = isfinite(magnitudes) ? fmax(digest->terms, magnitudes) : INFINITY;
    return looks;
}

rt_call_digest rt_digest_of(rt_view_set views) {
    const rt_sample_head *first = views.of_rank[0];
    rt_number_type number = (rt_number_type)first->number;
    uint64_t type =
        2U * number + (first->flags & RT_IS_COMPLEX) + 64U * (first->flags & RT_HAS_USER_OP);
    rt_call_digest digest = {
        .key = first->call_key,
        .site = first->site_key,
        .call = first->call,
        .count = first->count,
        .leader = first->world_rank,
        .arguments = rt_hash(rt_hash(rt_hash(first->count, first->ranks), first->collective), type),
        .seconds = first->seconds,
        .coverage = rt_mix(first->first_slot),
        .members = members_of(views),
        .looks = RT_LOOKS_ROUND | RT_LOOKS_LIKE_A_TIMING};
    bool has_timing = false;
    for (size_t slot = 0; slot < first->slots; slot++) {
        uint64_t looks = describe_terms(views, slot, &digest);
        digest.looks &= looks;
        has_timing |= looks == RT_LOOKS_LIKE_A_TIMING;
        for (size_t rank = 0; rank < views.ranks; rank++) {
            uint64_t place = rt_hash(first->first_slot + slot, rank);
            digest.inputs +=
                rt_hash(place, rt_comparable_word(number, rt_input_of(views.of_rank[rank], slot)));
            digest.results +=
                rt_hash(place, rt_comparable_word(number, rt_result_of(views.of_rank[rank], slot)));
        }
        size_t reader = rt_reader_of(views, slot);
        if (reader == views.ranks)
            continue;
        const uint64_t *result = rt_result_of(views.of_rank[reader], slot);
        long double value = rt_number_value(number, result);
        digest.outcome += rt_hash(first->first_slot + slot, rt_comparable_word(number, result));
        digest.magnitude =
            isfinite(value) ? fmax(digest.magnitude, (double)fabsl(value)) : INFINITY;
        rt_binned_add(&digest.projection, rt_mix(first->first_slot + slot) & 1 ? value : -value);
    }
    if (has_timing && first->count <= ELEMENTS_OF_A_TIMING)
        digest.looks = RT_LOOKS_LIKE_A_TIMING;
    return digest;
}

rt_phrase rt_digest_line(const rt_call_digest *d) {
    rt_binned rest = d->projection;
    double high = (double)rt_binned_value(&rest);
    rt_binned_add(&rest, -high);
    return rt_phrase_of(
        "%" PRIu64 " %" PRIu64 " %" PRIx64 " %" PRIx32 " %" PRIx32 " %" PRIx64 " %" PRIx64
        " %" PRIx64 " %" PRIx64 " %" PRIx64 " %.3g %.17g %.9g %.3g %" PRIx32 " %" PRIx64,
        d->call, (uint64_t)fmin(fmax(d->seconds * 1e9, 0), 1e19), d->key, (uint32_t)d->arguments,
        (uint32_t)d->coverage, d->inputs, d->results, d->outcome, d->count, d->leader, d->magnitude,
        high, (double)rt_binned_value(&rest), d->terms, (uint32_t)d->members, d->looks);
}

static bool scan_word(const char **at, int base, uint64_t *word) {
    char *end;
    *word = strtoull(*at, &end, base);
    bool found = end != *at;
    *at = end;
    return found;
}

rt_status rt_read_digest(const char *line, rt_saved_digest *d) {
    *d = (rt_saved_digest){0};
    RT_REQUIRE(scan_word(&line, 10, &d->call) && scan_word(&line, 10, &d->nanoseconds) &&
                   scan_word(&line, 16, &d->key) && scan_word(&line, 16, &d->arguments) &&
                   scan_word(&line, 16, &d->coverage) && scan_word(&line, 16, &d->inputs) &&
                   scan_word(&line, 16, &d->results),
               "a line of call_digests is corrupt");
    d->has_outcome = scan_word(&line, 16, &d->outcome) && scan_word(&line, 16, &d->elements) &&
                     scan_word(&line, 16, &d->leader) && rt_scan_double(&line, &d->magnitude) &&
                     rt_scan_double(&line, &d->projection[0]) &&
                     rt_scan_double(&line, &d->projection[1]);
    d->has_terms = d->has_outcome && rt_scan_double(&line, &d->terms) &&
                   scan_word(&line, 16, &d->members) && scan_word(&line, 16, &d->looks);
    return RT_OK;
}
