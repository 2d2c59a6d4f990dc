/* Random descriptions of terms, and their results by brute force with MPFR. */
#ifndef RT_TESTS_DESCRIBED_H
#define RT_TESTS_DESCRIBED_H

#include <roundtree/terms.h>

#include "support/support.h"

enum { MOST_DESCRIBED = 6000, MOST_DESCRIBED_SLOTS = 12000 };

/* Its arrays are static, so only the latest one is valid. All have strides. Axis 0 is not kept. */
rt_terms draw_terms(size_t round);

/* The terms whose place along axis 0 is from `first` up to `end`. */
rt_terms slab_of(rt_terms terms, size_t first, size_t end);

/* Writes each slot's correctly rounded sum, or with `norm` its norm. Returns the number of slots.
 */
size_t oracle_results(const rt_terms *terms, rt_format format, bool norm, double *results);

#endif
