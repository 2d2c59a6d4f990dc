/* The error of C = AB when every entry adds its k products along one tree. */
#ifndef ROUNDTREE_GEMM_H
#define ROUNDTREE_GEMM_H

#include <roundtree/model.h>

/* Products in all the trials together: a few minutes' work. */
#define RT_MAX_GEMM_PRODUCTS (UINT64_C(1) << 33)

typedef struct rt_gemm {
    size_t m, n; /* k is the tree's leaf count; m = n = 1 is a dot product */
    /* A (m × k) and B (k × n) row by row, or both NULL to draw them from the experiment's inputs,
     * which must be independent and identically distributed. */
    const double *a, *b;
    /* An addition takes a leaf's product unrounded, as an FMA does; where both operands are leaves,
     * the first is rounded. Otherwise every product is rounded by itself. */
    bool fused;
} rt_gemm;

/* A figure that does not apply is NaN. An RMS is over the entries of C; ‖Ĉ − C‖_F is √(mn) times
 * it. */
typedef struct rt_gemm_accuracy {
    double expected_cost; /* <K,G> with G = (AᵀA)∘(BBᵀ), or its expectation */
    double product_cost;  /* tr G over the products that are rounded */
    double nu_product, nu_accumulation;
    double predicted_rms, predicted_rms_constant_nu;
    double measured_rms, measured_rms_interval[2], max_abs_error, max_ulps;
    double recurrence_rms; /* under stochastic rounding */
    double r_f;            /* RMS ‖Ĉ − C‖_F over RMS ‖|A||B|‖_F */
    double eta_f[2];       /* the central 95% of the same ratio, trial by trial */
    double crossover; /* 2ν_p/ν_a: the k at which a chain's additions err as much as its products */
    uint64_t trials, not_finite_entries;
    unsigned caveats; /* rt_caveat bits */
} rt_gemm_accuracy;

/* Errors are exact unless a product underflows binary64, below about 1e-292. */
RT_API rt_status rt_measure_gemm(const rt_tree *tree, const rt_gemm *gemm,
                                 const rt_experiment *experiment, rt_gemm_accuracy *accuracy);

#endif
