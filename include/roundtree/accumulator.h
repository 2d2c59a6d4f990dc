/* An exact sum that is built up piece by piece, for loops and threads that hold no array.
 *
 *     rt_accumulator energy = {0};
 *     for (...)
 *         rt_accumulator_add_product(&energy, mass[i], height[i]);
 *     double total = rt_accumulator_round(&energy, RT_F64);
 *
 * Nothing is rounded until the end, so the result depends only on the set of terms: not on their
 * order, nor on how they were shared among accumulators. That holds for up to 2^64 terms, also
 * where a product or a partial sum would overflow or underflow. These functions ignore the rounding
 * mode and raise no floating-point exception. */
#ifndef ROUNDTREE_ACCUMULATOR_H
#define ROUNDTREE_ACCUMULATOR_H

#include <roundtree/format.h>

#include <stddef.h>
#include <stdint.h>

#define RT_ACCUMULATOR_WORDS 144

/* All zero is the empty sum. It may be copied, and needs no release. Give each thread its own. */
typedef struct rt_accumulator {
    int64_t words[RT_ACCUMULATOR_WORDS]; /* private */
} rt_accumulator;

RT_API void rt_accumulator_add(rt_accumulator *sum, double x);

/* Adds x·y, unrounded. */
RT_API void rt_accumulator_add_product(rt_accumulator *sum, double x, double y);

/* The same for whole arrays, which is several times faster. They may be NULL if `count` is 0. */
RT_API void rt_accumulator_add_all(rt_accumulator *sum, const double *values, size_t count);
RT_API void rt_accumulator_add_all_f32(rt_accumulator *sum, const float *values, size_t count);
RT_API void rt_accumulator_add_products(rt_accumulator *sum, const double *x, const double *y,
                                        size_t count);
RT_API void rt_accumulator_add_products_f32(rt_accumulator *sum, const float *x, const float *y,
                                            size_t count);

/* Adds all of `part`'s terms. */
RT_API void rt_accumulator_merge(rt_accumulator *sum, const rt_accumulator *part);

/* The sum so far, rounded once to `format`, ties to even. It is NaN if a term was, or if infinities
 * of both signs were; 0 times infinity is NaN. A zero sum is -0 only if every term was. */
RT_API double rt_accumulator_round(const rt_accumulator *sum, rt_format format);
RT_API float rt_accumulator_round_f32(const rt_accumulator *sum);

/* The square root of the sum so far, rounded once to `format`. It is NaN if the sum is negative. */
RT_API double rt_accumulator_root(const rt_accumulator *sum, rt_format format);

#endif
