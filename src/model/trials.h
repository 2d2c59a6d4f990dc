/* The replay engine, which measures a tree's rounding error by adding many sets of inputs along
 * it.
 *
 * A trial is one sum: one value for each leaf. Trials go through the engine in blocks of
 * RT_LANES, one in each lane of the SIMD routines. A block takes five steps:
 *
 * 1. Draw the terms (draw.c). They depend on the seed, the stream, the trial and the leaf alone,
 *    so one rank can draw again what all the ranks gave to a real collective.
 * 2. If the experiment has a local tree, add each leaf's terms along it, which gives that leaf's
 *    value.
 * 3. Add the leaves along the tree (arith/simd/replay.c). TwoSum gives each addition's exact
 *    residual, and the residuals add up to the error of the sum. Stochastic rounding repeats
 *    this step one trial at a time (walk.c).
 * 4. If a real collective's results were `observed`, judge those instead. The replay's sum less
 *    its error is the exact sum, whichever tree was replayed, so this works even if the real
 *    tree is unknown. If it is known, compare the bits too.
 * 5. Add each trial's error and residuals to a tally (tally.h).
 *
 * threads.c shares the blocks among threads, and accuracy.h turns the tally into figures. */
#ifndef RT_MODEL_TRIALS_H
#define RT_MODEL_TRIALS_H

#include <roundtree/model.h>

#include "model/inputs.h"
#include "model/tally.h"
#include "tree/forest.h"

/* Which trials to run. A forest has a tree for each element of a vector. Trial t takes the tree
 * of element t mod `elements`, as if calls followed one another. */
typedef struct rt_trials {
    const rt_experiment *experiment;
    /* If this is NULL, or an element has no tree, those trials are run only if `observed`. */
    const rt_forest *forest;
    size_t leaves; /* of the forest's trees */
    rt_stream stream;
    uint64_t first, count;  /* the first trial, and how many */
    size_t block_step;      /* above 1, only every so-manyth block of RT_LANES trials is taken */
    const double *observed; /* a real collective's `count` results; NULL to judge the replay's */
    /* The observed results should be the correctly rounded sums, and not a tree's. */
    bool correctly_rounded;
} rt_trials;

/* Standard normal inputs, on one thread. They serve to check trees: a user's inputs may add exactly
 * in any order, and so could not tell one tree from another. */
static inline rt_experiment rt_standard_experiment(rt_format format) {
    static const rt_inputs standard_normal = {.law = RT_NORMAL, .a = 0, .b = 1};
    return (rt_experiment){.inputs = &standard_normal, .format = format, .threads = 1};
}

/* The terms that make up one leaf. */
static inline size_t rt_local_terms(const rt_experiment *experiment) {
    return experiment->local ? experiment->local->leaves : 1;
}

/* Memory for one thread's block of trials. */
typedef struct rt_workspace {
    const rt_experiment *experiment;
    size_t leaves;
    double *terms;          /* [leaf·local terms + term][lane] */
    double *leaf_values;    /* [leaf][lane]: the local sums, or the terms themselves */
    double *stack;          /* for the SIMD replay */
    double *one_trial;      /* one lane's values, side by side for an exact sum */
    double *dither, *nodes; /* for stochastic rounding */
    rt_stream stream;       /* of the block in hand */
    uint64_t block;
    rt_tree *reference; /* any tree gives the exact sum where the true one is unknown */
} rt_workspace;

#define RT_SCOPED_WORKSPACE __attribute__((cleanup(rt_workspace_clear))) rt_workspace

rt_status rt_workspace_start(rt_workspace *workspace, const rt_experiment *experiment,
                             size_t leaves);
void rt_workspace_clear(rt_workspace *workspace);

/* What one leaf, with its local tree, contributes to `count` trials from `first`. That is what
 * the rank at that leaf gives to a real collective. */
rt_status rt_leaf_values(const rt_experiment *experiment, rt_stream stream, size_t leaf,
                         uint64_t first, size_t count, double *values);

/* Tallies the trials that lie in blocks `first_block` up to `end_block`. */
void rt_tally_blocks(const rt_trials *trials, rt_workspace *workspace, uint64_t first_block,
                     uint64_t end_block, rt_tally *tally);

/* Tallies all the trials, on the experiment's threads. */
rt_status rt_tally_trials(const rt_trials *trials, rt_tally *tally);

/* The classical bound γ_n = n·u/(1 − n·u) on the relative error of n roundings. Where n·u ≥ 1
 * that is not defined, and this gives (1 + u)^n − 1, which γ_n otherwise bounds. */
double rt_gamma(rt_format format, size_t n);

/* Whether an error, which may be NaN, is more than rounding can explain. `magnitude` is Σ|p_i|. */
bool rt_error_is_unexplained(rt_format format, size_t terms, double magnitude, double error);

#endif
