/* Running totals over trials, of a fixed size however many there are. Zero-initialise one.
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

/* What the additions themselves did, with no regard to the error at the root. */
typedef struct rt_residuals {
    long double residual_squares; /* Σ ξ_v² */
    long double partial_squares;  /* Σ fl(x_v)² */
    uint64_t inexact_trials;
} rt_residuals;

/* Some trials that stood out. */
typedef struct rt_examples {
    uint64_t count;
    uint64_t trials[RT_EXAMPLES]; /* the first few */
} rt_examples;

typedef struct rt_tally {
    uint64_t trials, nan_trials, infinite_trials;
    long double error_sum, local_squares, collective_squares, magnitude_squares;
    long double variance_sum; /* Σ ψ_v, under stochastic rounding */
    double max_abs_error, max_ulps;
    double additions, stagnant;
    rt_residuals halves[2];  /* see rt_half_of */
    uint64_t compared;       /* observed results that had a tree to be compared with */
    rt_examples mismatched;  /* their bits differ from the tree's */
    rt_examples unexplained; /* their error is past what any order of additions can give */
    struct rt_group {
        long double error_squares;
        uint64_t trials;
    } groups[RT_GROUPS];
} rt_tally;

/* The Thue–Morse sequence halves any run of trials evenly, and has no period for data to share. */
static inline size_t rt_half_of(uint64_t trial) {
    return (size_t)__builtin_parityll(trial);
}

void rt_examples_add(rt_examples *examples, uint64_t trial);

/* Counts one trial with a finite error. */
void rt_tally_error(rt_tally *tally, uint64_t trial, rt_format format, double computed,
                    double error);

/* Adds the trials of `part`, which come after those of `tally`. */
void rt_tally_merge(rt_tally *tally, const rt_tally *part);

long double rt_tally_mean_square(const rt_tally *tally);

#endif
