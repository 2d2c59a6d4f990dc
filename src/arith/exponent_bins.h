/* One integer for each sign and exponent, as in Neal's large superaccumulator. It is the fastest
 * way to sum numbers of very different magnitudes, once there are enough to pay for its 32 KiB. */
#ifndef RT_ARITH_EXPONENT_BINS_H
#define RT_ARITH_EXPONENT_BINS_H

#include "arith/accumulator.h"

enum { RT_WORTH_BINNING = 1 << 15 };

/* Adds them exactly, to a sum that has a term other than -0. */
void rt_add_through_bins(rt_accumulator *sum, const double *values, size_t count);

#endif
