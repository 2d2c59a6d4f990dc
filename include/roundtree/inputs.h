/* Input models: what is known of the numbers at a tree's leaves. */
#ifndef ROUNDTREE_INPUTS_H
#define ROUNDTREE_INPUTS_H

#include <roundtree/status.h>

#include <stddef.h>

#define RT_MAX_COVARIANCE_LEAVES ((size_t)4096)

typedef struct rt_inputs rt_inputs;

/* normal:MEAN,STD, uniform:LO,HI, lognormal:M,S, chisq:DF, or ar1:RHO (centred, variance 1). */
RT_API rt_status rt_inputs_from_spec(const char *spec, rt_inputs **inputs);

/* Independent normal leaves. `means` may be NULL for zeros. */
RT_API rt_status rt_inputs_from_variances(size_t leaves, const double *variances,
                                          const double *means, rt_inputs **inputs);

/* Jointly normal leaves. The matrix must be symmetric and positive semidefinite. */
RT_API rt_status rt_inputs_from_covariance(size_t leaves, const double *covariance,
                                           const double *means, rt_inputs **inputs);

/* Recorded numbers, copied: values[row·leaves + leaf]. Each row is one trial. */
RT_API rt_status rt_inputs_from_data(size_t rows, size_t leaves, const double *values,
                                     rt_inputs **inputs);

RT_API void rt_inputs_free(rt_inputs *inputs);

#endif
