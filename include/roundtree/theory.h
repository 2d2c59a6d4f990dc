/* The paper's common-ancestor kernel K, and the trees that are best for given inputs.
 *
 * A tree has k leaves, and leaf i has the value p_i. q_v is the exact partial sum at addition v,
 * and M_ij = E[p_i·p_j]. A tree's cost is <K,M> = Σ_v E[q_v²], and its mean square error is
 * about νu² times that. docs/model.md says more. */
#ifndef ROUNDTREE_THEORY_H
#define ROUNDTREE_THEORY_H

#include <roundtree/inputs.h>
#include <roundtree/tree.h>

#define RT_MAX_KERNEL_LEAVES ((size_t)4096)
#define RT_MAX_DESIGN_LEAVES ((size_t)1 << 24)
#define RT_MAX_STAGES 32

/* (K_T)_ij, the number of additions above both leaves, into kernel[i·k + j]. */
RT_API rt_status rt_tree_kernel(const rt_tree *tree, uint32_t *kernel);

/* pᵀKp, the sum of the squared partial sums of one value for each leaf. */
RT_API rt_status rt_tree_quadratic_form(const rt_tree *tree, const double *values, double *form);

/* Σ_v ω^d(v)·E[q_v²], where d is depth. With ω = 1 that is <K,M>, and with ω = 1 + νu² it is the
 * constant-ν model's exact solution over νu². Only a covariance file takes quadratic time. */
RT_API rt_status rt_tree_cost(const rt_tree *tree, const rt_inputs *inputs, double omega,
                              double *cost);

/* The least Σ_i w_i·d_i, for weights that are not negative: Huffman's tree, or under a limit on its
 * height, package-merge's. */
RT_API rt_status rt_tree_huffman(size_t leaves, const double *weights, rt_tree **tree);
RT_API rt_status rt_tree_package_merge(size_t leaves, const double *weights, size_t max_height,
                                       rt_tree **tree);

/* Chains of ratios[0] leaves, chains of ratios[1] of their totals, and so on; one last chain takes
 * whatever remains. The last chain of a stage may be short. */
RT_API rt_status rt_tree_stages(uint64_t leaves, const uint64_t *ratios, size_t stages,
                                rt_tree **tree);

/* The `stages` ratios that minimise variance·Λ1 + mean_squared·Λ2 over all whole numbers. A ratio
 * of 1 is a stage that does nothing. `max_height` is 0 for no limit; it fails if none is that low.
 */
RT_API rt_status rt_best_stages(uint64_t leaves, size_t stages, size_t max_height, double variance,
                                double mean_squared, uint64_t *ratios);

/* The tree's shape with its leaves moved to where <K,M> is least: leaf i becomes placement[i]. That
 * is exact for independent centred leaves and for up to 8 of any kind, and else a local optimum. */
RT_API rt_status rt_best_placement(const rt_tree *shape, const rt_inputs *inputs,
                                   uint32_t *placement, rt_tree **tree);

#endif
