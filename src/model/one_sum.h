/* Everything about one vector's sum along one tree. */
#ifndef RT_MODEL_ONE_SUM_H
#define RT_MODEL_ONE_SUM_H

#include <roundtree/model.h>

/* Figures that need a finite result are NaN without one. */
typedef struct rt_one_sum {
    double exact, computed;
    double error, ulps;      /* against the unrounded sum */
    double condition_number; /* Σ|p_i| / |Σp_i| */
    double cost;             /* pᵀKp */
    double local_share, predicted_rms, gamma_bound, stagnation_share;
    size_t nan_inputs, infinite_inputs;
} rt_one_sum;

/* Takes the format, ν and local tree from the experiment. Rounds the values to the format first. */
rt_status rt_sum_once(const rt_tree *tree, const rt_experiment *experiment, const double *values,
                      rt_one_sum *sum);

#endif
