/* The expected cost <K,M> = Σ_v E[q_v²], one addition at a time, without forming K or M.
 *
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

typedef struct rt_cost {
    long double outer, local;
} rt_cost;

/* The totals of rt_outer_costs. For i.i.d. inputs they are τ²Λ1 + μ²Λ2. */
rt_status rt_expected_cost(const rt_tree *outer, const rt_tree *local, const rt_inputs *inputs,
                           rt_format format, rt_cost *cost);

/* Σ_v ω^d(v)·E[q_v²] over the outer and the local additions. */
rt_status rt_weighted_cost(const rt_tree *outer, const rt_tree *local, const rt_inputs *inputs,
                           rt_format format, long double omega, long double *cost);

#endif
