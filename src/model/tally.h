/* A tally is the running totals of the replay engine. It takes the same memory however many
 * trials there are, and all zero is the empty one.
 *
 * Squares of doubles need twice their exponent range, so the totals are long doubles. */
#ifndef RT_MODEL_TALLY_H
#define RT_MODEL_TALLY_H

#include "arith/format.h"

enum {
    /* Trial t falls in group t mod RT_GROUPS, and the bootstrap resamples whole groups. */
    RT_GROUPS = 512,
    RT_EXAMPLES = 8,
};

/* What single additions did, with no regard to the error at the root. ν is calibrated from this.
 * Addition v has the exact result x_v, the rounded one fl(x_v), and the residual ξ_v = fl(x_v) −
 * x_v. */
typedef struct rt_residuals {
    long double residual_squares; /* Σ ξ_v² */
    long double partial_squares;  /* Σ fl(x_v)² */
    uint64_t inexact_trials;      /* those in which any addition rounded */
} rt_residuals;

/* Some trials that stood out. */
typedef struct rt_examples {
    uint64_t count;
    uint64_t trials[RT_EXAMPLES]; /* the first few */
} rt_examples;

typedef struct rt_tally {
    uint64_t trials; /* with a finite error; only these are in the sums below */
    uint64_t nan_trials, infinite_trials;
    long double error_sum;
    long double local_squares, collective_squares; /* of the errors in and above the local trees */
    long double magnitude_squares;                 /* of each trial's Σ|p_i| */
    long double variance_sum;                      /* Σ ψ_v, under stochastic rounding */
    double max_abs_error, max_ulps;
    double additions, stagnant; /* how many were seen, and how many lost an operand whole */
    rt_residuals halves[2];     /* see rt_half_of */
    uint64_t compared;          /* observed results that had a tree to be compared with */
    rt_examples mismatched;     /* their bits differ from the tree's */
    rt_examples unexplained;    /* their error is past what any order of additions can give */
    struct rt_group {
        long double error_squares;
        uint64_t trials;
    } groups[RT_GROUPS];
} rt_tally;

/* Which of two halves a trial belongs to, so that one half can calibrate the other. Even and odd
 * trials would not do, as data can have that period. The parity of the trial's bits (the
 * Thue–Morse sequence) has no period, and halves any run of trials evenly. */
static inline size_t rt_half_of(uint64_t trial) {
    return (size_t)__builtin_parityll(trial);
}

void rt_examples_add(rt_examples *examples, uint64_t trial);

/* Counts one trial with a finite error. */
void rt_tally_error(rt_tally *tally, uint64_t trial, rt_format format, double computed,
                    double error);

/* Adds the trials of `part`, which come after those of `tally`. */
void rt_tally_merge(rt_tally *tally, const rt_tally *part);

/* The mean square error; NaN without trials. */
long double rt_tally_mean_square(const rt_tally *tally);

#endif
