/* A small sum whose value does not depend on the order or the grouping of its terms.
 *
 * Terms are cut at fixed powers of two, and the four highest pieces that any term has reached are
 * kept, as in Demmel and Nguyen's reproducible sums. That holds 96 bits below the largest term,
 * over the whole range of a long double, for up to 2^31 terms. Zero-initialise it. */
#ifndef RT_ARITH_BINNED_H
#define RT_ARITH_BINNED_H

#include <stdint.h>

enum { RT_BINS = 4 };

typedef struct rt_binned {
    int64_t top; /* the number of the first bin */
    int64_t bins[RT_BINS];
} rt_binned;

/* A term that is not finite is left out. */
void rt_binned_add(rt_binned *sum, long double term);
void rt_binned_merge(rt_binned *sum, const rt_binned *part);
long double rt_binned_value(const rt_binned *sum);

#endif
