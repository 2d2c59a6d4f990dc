#include "compare/measuring.h"

bool rt_calls_differ(const rt_pairing *pairing, const rt_saved_digest *a,
                     const rt_saved_digest *b) {
    if (!pairing->same_rank_count)
        return a->outcome != b->outcome;
    if (!pairing->same_split && a->has_outcome && b->has_outcome)
        return a->arguments != b->arguments || a->outcome != b->outcome;
    return a->arguments != b->arguments || a->inputs != b->inputs || a->results != b->results;
}

static rt_difference first_to_differ(const rt_pairing *pairing, const rt_saved_digest *a,
                                     const rt_saved_digest *b) {
    if (pairing->same_rank_count && a->arguments != b->arguments)
        return RT_DIFFERS_IN_ARGUMENTS;
    if (pairing->same_split && a->inputs != b->inputs)
        return RT_DIFFERS_IN_INPUTS;
    return RT_DIFFERS_IN_RESULT;
}

/* Both runs gave each element the same random sign. So the difference of their projections is the
 * sum of the elements' differences with those signs, which is about as large as their norm. */
double rt_signed_difference(const rt_saved_digest *a, const rt_saved_digest *b) {
    return (a->projection[0] - b->projection[0]) + (a->projection[1] - b->projection[1]);
}

static double relative_difference(const rt_saved_digest *a, const rt_saved_digest *b) {
    if (!a->has_outcome || !b->has_outcome || a->elements != b->elements)
        return NAN;
    if (a->outcome == b->outcome)
        return 0;
    double difference = rt_signed_difference(a, b);
    if (!isfinite(a->magnitude + b->magnitude) || difference == 0)
        return NAN;
    return fabs(difference) / fmax(a->magnitude, b->magnitude);
}

rt_status rt_measure_pairs(const rt_pairing *pairing, rt_measured_pairs *pairs) {
    pairs->count = 0;
    for (size_t i = 0; i < pairing->a.count; i++) {
        const rt_sampled_site *site = &pairing->a.items[i];
        for (size_t call = 0; call < site->calls.count; call++) {
            const rt_saved_digest *a = &site->calls.items[call];
            const rt_saved_digest *b = rt_counterpart(pairing, site, a);
            if (!b)
                continue;
            RT_TRY(RT_RESERVE(pairs->items, pairs->capacity, pairs->count + 1));
            pairs->items[pairs->count++] =
                (rt_measured_pair){.site = i,
                                   .call = a->call,
                                   .a = a,
                                   .b = b,
                                   .seconds = 1e-9 * (double)a->nanoseconds,
                                   .differs = rt_calls_differ(pairing, a, b),
                                   .differs_in = first_to_differ(pairing, a, b),
                                   .relative_difference = relative_difference(a, b)};
        }
    }
    return RT_OK;
}
