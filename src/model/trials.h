/* The replay engine: draws trials, adds them along their trees, and tallies the exact errors. */
#ifndef RT_MODEL_TRIALS_H
#define RT_MODEL_TRIALS_H

#include <roundtree/model.h>

#include "model/inputs.h"
#include "model/tally.h"
#include "tree/forest.h"

/* Trial t is element t mod `elements` of the forest, as if calls followed one another. */
typedef struct rt_trials {
    const rt_experiment *experiment;
    const rt_forest *forest; /* NULL, or kinds without a tree, need `observed` */
    size_t leaves;           /* of the forest's trees */
    rt_stream stream;
    uint64_t first, count;
    size_t block_step;      /* above 1, only every so-manyth block of RT_LANES trials is taken */
    const double *observed; /* a real collective's `count` results; NULL to judge the replay's */
    bool correctly_rounded; /* compare them with that, in place of a tree's sum */
} rt_trials;

static inline size_t rt_local_terms(const rt_experiment *experiment) {
    return experiment->local ? experiment->local->leaves : 1;
}

/* Memory for one thread's block of trials. */
typedef struct rt_workspace {
    const rt_experiment *experiment;
    size_t leaves;
    double *terms;       /* [leaf·local terms + term][lane] */
    double *leaf_values; /* [leaf][lane]: the local sums, or the terms themselves */
    double *stack, *one_trial;
    double *dither, *nodes; /* for stochastic rounding */
    rt_stream stream;       /* of the block in hand */
    uint64_t block;
    rt_tree *reference; /* any tree gives the exact sum where the true one is unknown */
} rt_workspace;

#define RT_SCOPED_WORKSPACE __attribute__((cleanup(rt_workspace_clear))) rt_workspace

rt_status rt_workspace_start(rt_workspace *workspace, const rt_experiment *experiment,
                             size_t leaves);
void rt_workspace_clear(rt_workspace *workspace);

/* What one leaf, with its local tree, contributes to `count` trials from `first`. */
rt_status rt_leaf_values(const rt_experiment *experiment, rt_stream stream, size_t leaf,
                         uint64_t first, size_t count, double *values);

/* Tallies the trials that lie in blocks `first_block` up to `end_block`. */
void rt_tally_blocks(const rt_trials *trials, rt_workspace *workspace, uint64_t first_block,
                     uint64_t end_block, rt_tally *tally);

/* Tallies all the trials, on the experiment's threads. */
rt_status rt_tally_trials(const rt_trials *trials, rt_tally *tally);

/* γ_n = nu/(1 − nu). Where that is not defined, (1 + u)^n − 1, which it bounds. */
double rt_gamma(rt_format format, size_t n);

/* Whether an error, which may be NaN, is more than rounding can explain. `magnitude` is Σ|p_i|. */
bool rt_error_is_unexplained(rt_format format, size_t terms, double magnitude, double error);

#endif
