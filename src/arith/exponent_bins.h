/* A way into an accumulator for long arrays whose magnitudes lie far apart.
 *
 * It keeps one 64-bit integer, a bin, for each sign and exponent, as Neal's large
 * superaccumulator does. A term then costs one integer addition of its significand, with no
 * shift. But the bins take 32 KiB of stack, which must be cleared first and emptied into the
 * accumulator last. */
#ifndef RT_ARITH_EXPONENT_BINS_H
#define RT_ARITH_EXPONENT_BINS_H

#include "arith/accumulator.h"

/* With this many terms, that pays. */
enum { RT_WORTH_BINNING = 1 << 15 };

/* Adds the values exactly. It keeps no track of the sign of zero, so `sum` must already have a
 * term other than -0. */
void rt_add_through_bins(rt_accumulator *sum, const double *values, size_t count);

#endif
