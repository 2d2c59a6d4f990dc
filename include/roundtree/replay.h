/* Adding given numbers along a tree, as hardware would, with the exact error. */
#ifndef ROUNDTREE_REPLAY_H
#define ROUNDTREE_REPLAY_H

#include <roundtree/format.h>
#include <roundtree/tree.h>

/* The tree's sum of one value for each leaf, each first rounded to `format`. */
RT_API rt_status rt_tree_sum(const rt_tree *tree, rt_format format, const double *values,
                             double *sum);

/* Many sums at once. Trial t of leaf i is inputs[i·trials + t], and must be a number of `format`.
 * errors[t] is the total of the additions' exact residuals, itself added in binary64: that is
 * sums[t] minus the exact sum, to within k·2^-53 of the residuals' magnitudes. rt_exact_error has
 * no such limit. */
RT_API rt_status rt_replay(const rt_tree *tree, rt_format format, const double *inputs,
                           size_t trials, double *sums, double *errors);

#endif
