/* Exact sums. They hold for all finite inputs: subnormals, total cancellation, and partial sums
 * that would overflow. NaN and infinity propagate as IEEE 754 addition has them. */
#ifndef ROUNDTREE_EXACT_H
#define ROUNDTREE_EXACT_H

#include <roundtree/format.h>

#include <stddef.h>

/* The sum of the values, rounded once to `format`, ties to even. A zero sum is -0 only if every
 * value is -0. */
RT_API double rt_exact_sum(rt_format format, const double *values, size_t count);

/* `computed` minus the unrounded sum of the values, rounded once to binary64. */
RT_API double rt_exact_error(double computed, const double *values, size_t count);

#endif
