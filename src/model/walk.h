/* Replay of one trial at a time, for what the SIMD routine does not do: stochastic rounding,
 * products, and keeping the residual of each addition. */
#ifndef RT_MODEL_WALK_H
#define RT_MODEL_WALK_H

#include "arith/simd.h"
#include "model/tally.h"
#include "tree/tree.h"

typedef struct rt_walk_job {
    const rt_tree *tree;
    rt_format format;
    const double *values;  /* leaf i is values[i·RT_LANES], */
    const double *factors; /* times factors[i·RT_LANES] unless this is NULL */
    /* An addition takes a leaf's product unrounded, as an FMA does. Of two leaves it takes one. */
    bool fused;
    /* For stochastic rounding, a uniform draw for each node, at [node·RT_LANES]. Otherwise NULL. */
    const double *dither;
    /* Scratch for each node. They are left holding its computed value, and its own rounding error.
     */
    double *nodes, *residuals;
} rt_walk_job;

typedef struct rt_walked {
    double sum, error; /* the error is the total of the residuals */
    double stagnant;   /* the additions that lost a non-zero operand whole */
    rt_residuals additions, products;
    long double variance; /* Σ_v ψ_v, the variance of stochastic rounding */
} rt_walked;

rt_walked rt_walk(const rt_walk_job *job);

/* Whether the job rounds the product of this operand of an addition by itself. */
static inline bool rt_rounds_product(const rt_tree *tree, rt_addition addition, uint32_t operand,
                                     bool fused) {
    return operand < tree->leaves &&
           (!fused || (operand == addition.left && addition.right < tree->leaves));
}

#endif
