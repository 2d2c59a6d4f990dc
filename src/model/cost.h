/* The cost model, which predicts a tree's rounding error without adding anything.
 *
 * An addition errs in proportion to its result. If the errors are unbiased and independent, the
 * mean square error of the sum is ν·u² times the tree's cost:
 *
 *     cost = Σ_v E[q_v²]        where q_v is the exact partial sum at addition v
 *
 * For example, ((0,1),2) has the partial sums p0 + p1 and p0 + p1 + p2. If the leaves are
 * independent, with mean μ and variance τ², its cost is (2τ² + 4μ²) + (3τ² + 9μ²).
 *
 * The paper writes the cost as <K,M>, with the ancestor kernel K and the second moments M of the
 * leaves. Both are k × k for k leaves, so cost.c forms neither, and goes one addition at a time.
 * Squares of doubles need twice their exponent range, so costs are long doubles. */
#ifndef RT_MODEL_COST_H
#define RT_MODEL_COST_H

#include <roundtree/theory.h>

#include "model/inputs.h"
#include "tree/tree.h"

/* costs[j] = E[q_v²] for addition j. Recorded values are first rounded to `format`, and rows that
 * hold a NaN or overflow it are left out. Release the costs with free(). */
rt_status rt_addition_costs(const rt_tree *tree, const rt_inputs *inputs, rt_format format,
                            long double **costs);

/* The same for the additions of `outer` when `local`, which may be NULL, hangs under each of its
 * leaves; *local_cost is the total of all the local additions. */
rt_status rt_outer_costs(const rt_tree *outer, const rt_tree *local, const rt_inputs *inputs,
                         rt_format format, long double **costs, long double *local_cost);

/* A cost in two parts: of the tree over the ranks, and of all the local trees under its leaves. */
typedef struct rt_cost {
    long double outer, local;
} rt_cost;

/* The totals of rt_outer_costs. For i.i.d. inputs they are τ²Λ1 + μ²Λ2. */
rt_status rt_expected_cost(const rt_tree *outer, const rt_tree *local, const rt_inputs *inputs,
                           rt_format format, rt_cost *cost);

/* Σ_v ω^d(v)·E[q_v²] over the outer and the local additions, where d(v) is the depth of v. With
 * ω = 1 + νu², that allows for each error being rounded again by the additions above it. */
rt_status rt_weighted_cost(const rt_tree *outer, const rt_tree *local, const rt_inputs *inputs,
                           rt_format format, long double omega, long double *cost);

#endif
