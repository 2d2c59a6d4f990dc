#include "model/moments.h"

const double *rt_covariance_row(const rt_inputs *inputs, size_t leaf) {
    return rt_inputs_row(inputs, leaf) + 1 + rt_covariance_side(inputs);
}

rt_moments rt_leaf_moments(const rt_inputs *inputs, size_t leaf) {
    rt_moments m = {0, 1}; /* AR(1) */
    if (inputs->law == RT_UNEQUAL) {
        const double *row = rt_inputs_row(inputs, leaf);
        m = (rt_moments){row[0], (long double)row[1] * row[1]};
    } else if (inputs->law == RT_COVARIANCE) {
        m = (rt_moments){rt_inputs_row(inputs, leaf)[0], rt_covariance_row(inputs, leaf)[leaf]};
    } else {
        rt_inputs_iid_moments(inputs, &m.mean, &m.variance);
    }
    return m;
}

static long double recorded_moment(const rt_inputs *inputs, size_t i, size_t j) {
    long double total = 0;
    long double rows = 0;
    for (size_t row = 0; row < inputs->width; row++) {
        double a = rt_inputs_row(inputs, i)[row];
        double b = rt_inputs_row(inputs, j)[row];
        if (isfinite(a) && isfinite(b)) {
            total += (long double)a * b;
            rows++;
        }
    }
    return rows > 0 ? total / rows : 0;
}

rt_status rt_dense_moments(const rt_inputs *inputs, size_t k, long double **m) {
    RT_TRY(RT_NEW(*m, k * k));
    for (size_t i = 0; i < k; i++)
        for (size_t j = 0; j <= i; j++)
            (*m)[i * k + j] = (*m)[j * k + i] = rt_second_moment(inputs, i, j);
    return RT_OK;
}

long double rt_second_moment(const rt_inputs *inputs, size_t i, size_t j) {
    if (inputs->law == RT_RECORDED)
        return recorded_moment(inputs, i, j);
    if (inputs->law == RT_AR1)
        return pow(inputs->a, fabs((double)i - (double)j));
    rt_moments a = rt_leaf_moments(inputs, i);
    long double covariance = 0;
    if (inputs->law == RT_COVARIANCE)
        covariance = rt_covariance_row(inputs, i)[j];
    else if (i == j)
        covariance = a.variance;
    return a.mean * rt_leaf_moments(inputs, j).mean + covariance;
}
