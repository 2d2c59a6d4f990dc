/* Whether two paired calls differ, and by how much. Nothing here says whether that matters. */
#ifndef RT_COMPARE_MEASURING_H
#define RT_COMPARE_MEASURING_H

#include "compare/pairing.h"
#include "result/comparison.h"

typedef struct rt_measured_pair {
    size_t site;    /* its index among the pairing's sites of A */
    uint64_t call;  /* of that site, from 1 */
    double seconds; /* into run A */
    const rt_saved_digest *a, *b;
    bool differs;
    rt_difference differs_in; /* only if it `differs` */
    /* The difference of the results over the magnitude of the largest one. For a vector it is an
     * estimate. It is 0 if they are the same, and NaN if the digests do not tell. */
    double relative_difference;
} rt_measured_pair;

typedef RT_LIST_OF(rt_measured_pair) rt_measured_pairs;

static inline void rt_measured_pairs_clear(rt_measured_pairs *pairs) {
    free(pairs->items);
}

#define RT_SCOPED_PAIRS __attribute__((cleanup(rt_measured_pairs_clear))) rt_measured_pairs

/* Whether a call of A differs from its counterpart, in what can be compared. If the work is
 * split in another way, that is the result alone, since the ranks hold other shares. */
bool rt_calls_differ(const rt_pairing *pairing, const rt_saved_digest *a, const rt_saved_digest *b);

/* A's result less B's, or the other way round: the order is the same in all calls of one element
 * count. For a vector it is an estimate of the norm of the difference, with a random sign. */
double rt_signed_difference(const rt_saved_digest *a, const rt_saved_digest *b);

/* Replaces `pairs` by one item for each call of A that has a counterpart. They come site by site,
 * and each site's in the order of its calls. */
rt_status rt_measure_pairs(const rt_pairing *pairing, rt_measured_pairs *pairs);

#endif
