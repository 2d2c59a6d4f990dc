/* Finds the tree in which any function adds, from its results alone.
 *
 *     static double dot_with_ones(const void *values, size_t count, void *ones) {
 *         return cblas_ddot((int)count, values, 1, ones, 1);
 *     }
 *     rt_found found;
 *     rt_status status = rt_find_tree(dot_with_ones, ones, 1000, RT_F64, &found);
 *
 * The function gets `count` numbers in the format's own storage: doubles, floats, or 16 bits each.
 * Many are zero, and some are huge. It must leave them as they are. docs/find.md has the method. */
#ifndef ROUNDTREE_FIND_H
#define ROUNDTREE_FIND_H

#include <roundtree/model.h>

#define RT_MAX_FOUND_LEAVES ((size_t)1 << 22)

typedef enum rt_found_verdict {
    RT_FOUND_VERIFIED,
    RT_FOUND_UNRESOLVED,       /* no tree gives the bits, as with a wider or a compensated sum */
    RT_FOUND_NONDETERMINISTIC, /* the same numbers gave different sums, as threads may */
    RT_FOUND_WRONG_RESULT      /* no order of additions explains a result */
} rt_found_verdict;

typedef struct rt_found {
    rt_found_verdict verdict;
    rt_tree *tree; /* NULL unless it is verified. Release it with rt_tree_free. */
    /* The function's own errors on standard normal numbers and, with a tree, the predicted ones. */
    rt_accuracy accuracy;
    uint64_t sums;  /* that the function was asked for */
    uint64_t calls; /* in which it made them */
} rt_found;

typedef double rt_sum_function(const void *values, size_t count, void *context);

RT_API rt_status rt_find_tree(rt_sum_function *sum, void *context, size_t leaves, rt_format format,
                              rt_found *found);

/* `values` holds `sums` vectors of `count` numbers, one after another, and results[i] is the sum of
 * vector i. All must be added in the same order. A return value other than 0 ends the search, which
 * then fails with RT_FAILURE. */
typedef int rt_sums_function(const void *values, size_t count, size_t sums, double *results,
                             void *context);

/* For a function that makes up to `most_sums` sums in one call. */
RT_API rt_status rt_find_tree_batched(rt_sums_function *sum, void *context, size_t leaves,
                                      rt_format format, size_t most_sums, rt_found *found);

#endif
