/* Whether two paired calls differ, and by how much. Nothing here says whether that matters. */
#ifndef RT_COMPARE_MEASURING_H
#define RT_COMPARE_MEASURING_H

#include "compare/pairing.h"
#include "result/comparison.h"

typedef struct rt_measured_pair {
    size_t site;    /* its index among the pairing's sites of A */
    uint64_t call;  /* of that site, from 1 */
    double seconds; /* into run A */
    bool differs;
    rt_difference differs_in; /* only if it `differs` */
    /* The difference of the results over the magnitude of the largest one. For a vector it is an
     * estimate. It is 0 if they are the same, and NaN if the digests do not tell. */
    double relative_difference;
} rt_measured_pair;

typedef RT_LIST_OF(rt_measured_pair) rt_measured_pairs;

/* Whether a call of A differs from its counterpart, in what can be compared. At different rank
 * counts that is the result alone, since the ranks hold other shares of the work. */
bool rt_calls_differ(const rt_pairing *pairing, const rt_saved_digest *a, const rt_saved_digest *b);

/* Replaces `pairs` by one item for each call of A that has a counterpart. They come site by site,
 * and each site's in the order of its calls. Release the items with free(). */
rt_status rt_measure_pairs(const rt_pairing *pairing, rt_measured_pairs *pairs);

#endif
