/* A small sum whose value does not depend on the order or the grouping of its terms. It is not
 * exact. An audit keeps its statistics in these, so that they have the same bits however its
 * review is shared among ranks.
 *
 * As in Demmel and Nguyen's reproducible sums, the exponent range is divided into fixed bins of
 * 32 bits, and each term is cut at their borders. Only the four highest bins that any term has
 * reached are kept. Nothing is carried from bin to bin until the value is read, so what falls
 * below those four is the same in any order.
 *
 * That keeps about 96 bits from the top of the largest term, over the whole range of a long
 * double, for up to 2^31 terms. All zero is the empty sum. */
#ifndef RT_ARITH_BINNED_H
#define RT_ARITH_BINNED_H

#include <stdint.h>

enum { RT_BINS = 4 };

typedef struct rt_binned {
    int64_t top; /* which bin of the whole range bins[0] is; bins[1] is the next lower */
    int64_t bins[RT_BINS];
} rt_binned;

/* A term that is not finite is left out. */
void rt_binned_add(rt_binned *sum, long double term);
void rt_binned_merge(rt_binned *sum, const rt_binned *part);
long double rt_binned_value(const rt_binned *sum);

#endif
