/* A description of the terms of one sum or of many: their types, weights, mask, axes and bins.
 *
 * This is the mean of a single-precision field at each level, weighted by the cells' areas, over
 * the cells that are ocean:
 *
 *     rt_terms terms = {.axes = 3, .shape = {levels, rows, columns}, .kept_axes = RT_AXIS(0),
 *                       .x = {temperature, RT_FLOAT},
 *                       .y = {area, RT_DOUBLE, .repeats_along = RT_AXIS(0)},
 *                       .mask = {is_ocean, RT_BOOL}};
 *     rt_global_reduce(&terms, RT_SUM, RT_F64, totals, comm);
 *
 * Whatever is left zero is not used. roundtree/sums.h has that function, and shorter ones for the
 * usual cases. */
#ifndef ROUNDTREE_TERMS_H
#define ROUNDTREE_TERMS_H

#include <roundtree/accumulator.h>

#include <stdbool.h>

#define RT_MAX_AXES 16
#define RT_AXIS(axis) (1U << (axis))

/* The most results of one call. */
#define RT_MAX_RESULTS (1 << 30)

typedef enum rt_element {
    RT_NO_ARRAY,
    RT_DOUBLE,
    RT_FLOAT,
    RT_COMPLEX_DOUBLE, /* a real and an imaginary part, as C, C++, Fortran and NumPy store them */
    RT_COMPLEX_FLOAT,
    RT_BOOL, /* one byte */
    RT_INT32,
    RT_INT64
} rt_element;

/* An array with the terms' shape. A rank that has no terms must still give the element. */
typedef struct rt_array {
    const void *data; /* its first element; may be NULL if there are no terms */
    rt_element element;
    /* The axes that the array lacks, as a set of RT_AXIS. It is the same all along those. */
    unsigned repeats_along;
    /* The bytes from one element to the next along each axis, as for a field without its halo. With
     * NULL the elements are packed, and the last axis varies fastest, as in C. */
    const ptrdiff_t *strides;
} rt_array;

typedef struct rt_terms {
    int axes; /* with 0, there is one term */
    size_t shape[RT_MAX_AXES];

    rt_array x;     /* real or complex */
    rt_array y;     /* the same; with it, the terms are the exact products x·y */
    bool conjugate; /* x, as in an inner product */
    rt_array mask;  /* RT_BOOL or integers; where it is 0, x and y may hold anything, even NaN */

    /* There is a result for each place along the kept axes, and the other axes are summed over.
     * With bins, there are `bin_count` results for each such place. The results are stored in that
     * order, with the last kept axis, or else the bin, varying fastest. */
    unsigned kept_axes;
    rt_array bins;    /* integers: each term's bin, from `first_bin` on */
    int first_bin;    /* such as 1, for Fortran's indices */
    size_t bin_count; /* a term in no such bin is an error, unless the mask hides it */
} rt_terms;

/* Adds the terms to one accumulator for each result. If x or y is complex, each result has two: for
 * its real and its imaginary part. A term that the mask hides counts as +0. On failure, some terms
 * may have been added. */
RT_API rt_status rt_accumulator_add_terms(rt_accumulator *sums, const rt_terms *terms);

#endif
