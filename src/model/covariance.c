/* Checks a covariance matrix and factors it, so that correlated leaves can be drawn. */
#include "model/inputs.h"

/* Correlations that went through a text file with six digits are this far from their values. */
#define TOLERANCE 1e-6

static rt_status require_symmetric(size_t k, const double *sigma) {
    for (size_t i = 0; i < k; i++) {
        RT_REQUIRE(isfinite(sigma[i * k + i]) && sigma[i * k + i] >= 0,
                   "not positive semidefinite: the variance in row %zu is %g", i + 1,
                   sigma[i * k + i]);
        for (size_t j = 0; j < i; j++) {
            double lower = sigma[i * k + j];
            double upper = sigma[j * k + i];
            double scale = sqrt(sigma[i * k + i]) * sqrt(sigma[j * k + j]);
            RT_REQUIRE(fabs(lower - upper) <= TOLERANCE * scale,
                       "not symmetric: row %zu, column %zu is %g, but row %zu, column %zu is %g",
                       i + 1, j + 1, lower, j + 1, i + 1, upper);
            RT_REQUIRE(fabs(lower) <= (1 + 10 * TOLERANCE) * scale,
                       "not positive semidefinite: row %zu, column %zu is a correlation past ±1",
                       i + 1, j + 1);
        }
    }
    return RT_OK;
}

static double *factor_row(const rt_inputs *inputs, size_t leaf) {
    return rt_inputs_row(inputs, leaf) + 1;
}

/* Σ_ij less what the factor's first `rank` columns explain. */
static double unexplained(const rt_inputs *inputs, const double *sigma, size_t i, size_t j,
                          size_t rank) {
    const double *row_i = factor_row(inputs, i);
    const double *row_j = factor_row(inputs, j);
    double explained[4] = {0}; /* four chains, as this loop is the k³ of the factorisation */
    for (size_t c = 0; c + 4 <= rank; c += 4)
        for (size_t chain = 0; chain < 4; chain++)
            explained[chain] += row_i[c + chain] * row_j[c + chain];
    for (size_t c = rank - rank % 4; c < rank; c++)
        explained[0] += row_i[c] * row_j[c];
    return sigma[i * inputs->leaves + j] -
           (explained[0] + explained[1] + explained[2] + explained[3]);
}

/* Cholesky's method with diagonal pivoting, which stays stable when Σ is singular. left[i] is the
 * share of leaf i's variance still unexplained. Returns the rank. */
static size_t factor(rt_inputs *inputs, const double *sigma, double least_pivot, double *left,
                     bool *pivoted) {
    size_t k = inputs->leaves;
    for (size_t rank = 0;; rank++) {
        size_t pivot = k;
        for (size_t i = 0; i < k; i++)
            if (!pivoted[i] && left[i] > (pivot < k ? left[pivot] : least_pivot))
                pivot = i;
        if (pivot == k)
            return rank;
        double deviation = sqrt(left[pivot] * sigma[pivot * k + pivot]);
        for (size_t i = 0; i < k; i++) {
            if (pivoted[i] || sigma[i * k + i] == 0)
                continue;
            double entry = unexplained(inputs, sigma, i, pivot, rank) / deviation;
            factor_row(inputs, i)[rank] = entry;
            left[i] -= entry / sigma[i * k + i] * entry;
        }
        pivoted[pivot] = true;
    }
}

static rt_status factor_semidefinite(rt_inputs *inputs, const double *sigma, double tolerance) {
    size_t k = inputs->leaves;
    RT_OWNED double *left = NULL;
    RT_OWNED bool *pivoted = NULL;
    RT_TRY(RT_NEW(left, k));
    RT_TRY(RT_NEW(pivoted, k));
    for (size_t i = 0; i < k; i++) {
        left[i] = sigma[i * k + i] > 0;
        memset(factor_row(inputs, i), 0, k * sizeof(double));
    }
    size_t rank = factor(inputs, sigma, 10 * tolerance, left, pivoted);
    for (size_t i = 0; i < k; i++)
        for (size_t j = 0; j <= i && !pivoted[i]; j++)
            RT_REQUIRE(pivoted[j] ||
                           fabs(unexplained(inputs, sigma, i, j, rank)) <=
                               100 * tolerance * sqrt(sigma[i * k + i]) * sqrt(sigma[j * k + j]),
                       "not positive semidefinite: row %zu, column %zu contradicts the other rows",
                       i + 1, j + 1);
    return RT_OK;
}

rt_status rt_inputs_from_covariance(size_t leaves, const double *covariance, const double *means,
                                    rt_inputs **inputs) {
    RT_REQUIRE(leaves <= RT_MAX_COVARIANCE_LEAVES, "a covariance has at most %zu rows, not %zu",
               RT_MAX_COVARIANCE_LEAVES, leaves);
    RT_TRY(require_symmetric(leaves, covariance));
    RT_OWNED_BY(rt_inputs) *made = NULL;
    RT_TRY(rt_inputs_new(RT_COVARIANCE, leaves, 1 + 2 * leaves, &made));
    for (size_t leaf = 0; leaf < leaves; leaf++) {
        RT_REQUIRE(!means || isfinite(means[leaf]), "leaf %zu has mean %g", leaf, means[leaf]);
        rt_inputs_row(made, leaf)[0] = means ? means[leaf] : 0;
        memcpy(factor_row(made, leaf) + leaves, covariance + leaf * leaves,
               leaves * sizeof(double));
    }
    /* Small eigenvalues can be all that a cancelling sum has, so they go only if they are noise. */
    if (factor_semidefinite(made, covariance, (double)leaves * DBL_EPSILON) != RT_OK)
        RT_TRY(factor_semidefinite(made, covariance, TOLERANCE));
    *inputs = RT_TAKE(made);
    return RT_OK;
}
