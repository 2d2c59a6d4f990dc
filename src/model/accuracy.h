/* From costs and tallies to the figures that users read (rt_accuracy). docs/model.md defines
 * them.
 *
 * 1. The cost of the tree gives a first prediction, u·sqrt(ν·cost), with a constant ν.
 * 2. A calibration sample gives these inputs' own ν, from the residuals of single additions, and
 *    so a second prediction. It never sees the errors that it will be compared with.
 * 3. A measured sample gives the actual errors.
 * 4. Caveats are set wherever the samples show that the model's assumptions fail. */
#ifndef RT_MODEL_ACCURACY_H
#define RT_MODEL_ACCURACY_H

#include "model/cost.h"
#include "model/trials.h"

/* Recorded data needs this many rows for one half to calibrate the other. */
enum { RT_LEAST_ROWS = 32 };

/* All that is known of one tree, or one forest, on one kind of input. */
typedef struct rt_evidence {
    const rt_experiment *experiment;
    const rt_forest *forest; /* NULL if no tree is known */
    size_t leaves;
    const rt_tally *calibration; /* NULL if there is none; for recorded data, the rows' own tally */
    const rt_tally *measured;    /* NULL if there is none */
} rt_evidence;

/* Takes those steps with the samples that are given, and draws none. */
rt_status rt_assess(const rt_evidence *evidence, rt_accuracy *accuracy);

/* The rt_caveat bits that any sample shows, whether it was drawn to calibrate or to measure. */
unsigned rt_caveats_of_sample(const rt_experiment *experiment, const rt_tally *tally);

/* The rt_caveat bits that follow from a tree's height and its calibrated ν, which may be NaN. */
unsigned rt_caveats_of_model(rt_format format, uint32_t height, double nu);

/* ν from the residuals of the two halves of a sample; NaN if either half has too few inexact
 * trials. Use `cross_fitted` if the same sample is also the one that is measured. */
double rt_calibrated_nu(const rt_residuals halves[2], rt_format format, bool cross_fitted);

/* The rest, in experiment.c, also draw the samples. */

/* rt_assess, after drawing the calibration sample. `measured` may be NULL. */
rt_status rt_calibrate_and_assess(const rt_experiment *experiment, const rt_forest *forest,
                                  size_t leaves, const rt_tally *measured, rt_accuracy *accuracy);

/* The trials that an experiment asks for, with its defaults applied. */
uint64_t rt_planned_trials(const rt_experiment *experiment, size_t leaves);

/* Replays the planned trials along a forest whose trees have this many leaves. */
rt_status rt_tally_forest(const rt_experiment *experiment, const rt_forest *forest, size_t leaves,
                          rt_tally *tally);

#endif
