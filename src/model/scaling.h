/* The power of k by which the error grows, fitted over a grid of sizes. */
#ifndef RT_MODEL_SCALING_H
#define RT_MODEL_SCALING_H

#include "model/bootstrap.h"
#include "tree/tree.h"

/* A least-squares line through log RMS over log k, and through each bootstrap replicate of it. */
typedef struct rt_scaling {
    double points, x, xx;
    struct rt_fit {
        double y, xy;
    } measured, model, replicates[RT_REPLICATES];
} rt_scaling;

/* Each size must have trials and a seed of its own. */
void rt_scaling_add(rt_scaling *scaling, size_t leaves, const rt_tally *tally, double predicted_rms,
                    uint64_t seed);

typedef struct rt_slopes {
    double measured, interval[2], model;
} rt_slopes;

rt_slopes rt_scaling_slopes(const rt_scaling *scaling);

/* One family's tree of this size. Families are those of rt_tree_from_spec that take a size alone,
 * and blocked (√k), blocked:B, blocked:k^BETA, geometric:STAGES and doubling-gap:STAGES. */
rt_status rt_tree_of_family(const char *family, size_t leaves, rt_tree **tree);

#endif
