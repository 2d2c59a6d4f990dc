/* The second moments M = E[ppᵀ] of an input model, entry by entry. */
#ifndef RT_MODEL_MOMENTS_H
#define RT_MODEL_MOMENTS_H

#include "model/inputs.h"

typedef struct rt_moments {
    long double mean, variance;
} rt_moments;

/* One leaf's mean and variance. The law must not be RT_RECORDED. */
rt_moments rt_leaf_moments(const rt_inputs *inputs, size_t leaf);

/* A leaf's row of the covariance matrix. The law must be RT_COVARIANCE. */
const double *rt_covariance_row(const rt_inputs *inputs, size_t leaf);

/* M_ij. For recorded data it is the mean over the rows where both are finite. */
long double rt_second_moment(const rt_inputs *inputs, size_t i, size_t j);

/* All k × k of them. Release them with free(). */
rt_status rt_dense_moments(const rt_inputs *inputs, size_t k, long double **m);

#endif
