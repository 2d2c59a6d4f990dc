/* The power of the leaf count k by which the error grows, fitted over several k. */
#ifndef RT_MODEL_SCALING_H
#define RT_MODEL_SCALING_H

#include "model/bootstrap.h"
#include "tree/tree.h"

/* A least-squares line through log RMS over log k, and through each bootstrap replicate of it. */
typedef struct rt_scaling {
    double points, x, xx; /* the number of points, Σx and Σx², with x = log k */
    struct rt_fit {
        double y, xy; /* Σy and Σxy, with y = log RMS */
    } measured, model, replicates[RT_REPLICATES];
} rt_scaling;

/* Adds the point of one leaf count. Each point must have trials, and a seed of its own. */
void rt_scaling_add(rt_scaling *scaling, size_t leaves, const rt_tally *tally, double predicted_rms,
                    uint64_t seed);

/* The power that was measured, its 95% interval, and the power that the model predicts. */
typedef struct rt_slopes {
    double measured, interval[2], model;
} rt_slopes;

rt_slopes rt_scaling_slopes(const rt_scaling *scaling);

/* One family's tree with this many leaves. The families are those of rt_tree_from_spec that take
 * only a leaf count, and blocked (√k), blocked:B, blocked:k^BETA, geometric:STAGES and
 * doubling-gap:STAGES. */
rt_status rt_tree_of_family(const char *family, size_t leaves, rt_tree **tree);

#endif
