/* Predicting a tree's rounding error, and measuring it. docs/model.md defines every figure. */
#ifndef ROUNDTREE_MODEL_H
#define ROUNDTREE_MODEL_H

#include <roundtree/format.h>
#include <roundtree/inputs.h>
#include <roundtree/tree.h>

/* The paper's pooled coefficient for centred binary64 sums. */
#define RT_PAPER_NU 0.19

/* Replay holds 16 trials of every leaf for each thread: 2 GiB at this limit. */
#define RT_MAX_REPLAY_LEAVES ((size_t)1 << 24)

typedef enum rt_rounding { RT_NEAREST, RT_STOCHASTIC } rt_rounding;

/* Zero is a sensible default for every field but `inputs`. */
typedef struct rt_experiment {
    const rt_inputs *inputs;
    const rt_tree *local; /* hung under every leaf; NULL for none */
    rt_format format;
    rt_rounding rounding;
    uint64_t trials; /* 0: 20480, fewer for large trees; for recorded data, its rows, which
                        stochastic rounding repeats */
    uint64_t seed;
    double nu;   /* for the constant-ν prediction; 0: RT_PAPER_NU */
    int threads; /* 0: OpenMP's default. Results never depend on it. */
} rt_experiment;

/* Reasons not to take the prediction at face value. */
typedef enum rt_caveat {
    RT_CAVEAT_NOT_FINITE = 1 << 0,
    RT_CAVEAT_FEW_ROWS = 1 << 1,
    RT_CAVEAT_EXACT_ADDITIONS = 1 << 2,
    RT_CAVEAT_STAGNATION = 1 << 3,
    RT_CAVEAT_BIAS = 1 << 4,
    RT_CAVEAT_TALL_TREE = 1 << 5,
    RT_CAVEAT_CORRELATED_ERRORS = 1 << 6,
    RT_CAVEAT_UNCALIBRATED = 1 << 7,
    RT_CAVEAT_FEW_TRIALS = 1 << 8,
    RT_CAVEAT_UNDERFLOW = 1 << 9,
} rt_caveat;

/* A figure that does not apply is NaN. Errors are against the exact sum, not its rounding. */
typedef struct rt_accuracy {
    double expected_cost;             /* <K,M> */
    double local_share;               /* of that cost, in the local trees */
    double predicted_rms_constant_nu; /* u·sqrt(ν<K,M>) with the experiment's ν */
    double predicted_rms_weighted;    /* the same, weighting additions by (1 + νu²)^depth */
    double nu_calibrated;             /* from the residuals of an independent sample */
    double predicted_rms;             /* u·sqrt(ν<K,M>) with the calibrated ν */

    uint64_t trials; /* with a finite result; the figures below leave out the others */
    uint64_t nan_trials, infinite_trials;
    double measured_rms;
    double measured_rms_interval[2]; /* 95%, by the bootstrap */
    double measured_local_rms, measured_collective_rms;
    double mean_error, max_abs_error, max_ulps;
    double nu_effective;     /* MSE/(u²<K,M>) */
    double bias_fraction;    /* mean² / MSE */
    double stagnation_share; /* of additions, those that returned one operand and lost the other */
    double cross_term_share; /* 2Σ_{v<w} E[ξ_v ξ_w] / MSE */
    double gamma_bound;      /* γ_(k−1)·Σ|p_i|, as an RMS over the trials */
    double recurrence_rms;   /* stochastic rounding: sqrt(Σ_v E[ψ_v]) */
    unsigned caveats;        /* rt_caveat bits */
} rt_accuracy;

/* Fills in the predictions. ν is calibrated where that takes a fraction of a second. */
RT_API rt_status rt_score(const rt_tree *tree, const rt_experiment *experiment,
                          rt_accuracy *accuracy);

/* Fills in the predictions and the measurements. */
RT_API rt_status rt_measure(const rt_tree *tree, const rt_experiment *experiment,
                            rt_accuracy *accuracy);

/* One caveat in plain words. */
RT_API const char *rt_caveat_text(rt_caveat caveat);

#endif
