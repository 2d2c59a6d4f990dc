/* 95% intervals for an RMS error, by the percentile bootstrap.
 *
 * A replicate draws as many of a tally's groups of trials as it has, with replacement, and takes
 * their RMS error. The interval holds the central 95% of the replicates. The same seed draws the
 * same groups, so two tallies of the same inputs can be compared replicate by replicate. */
#ifndef RT_MODEL_BOOTSTRAP_H
#define RT_MODEL_BOOTSTRAP_H

#include "model/tally.h"

enum { RT_REPLICATES = 1000 };

/* Writes RT_REPLICATES numbers: each replicate's RMS error over the tally's own. All are 1 if
 * that is zero. */
void rt_bootstrap_replicates(const rt_tally *tally, uint64_t seed, double *relative_rms);

/* The 2.5% and 97.5% points. Sorts the values. */
void rt_central_interval(double *values, size_t count, double interval[2]);

void rt_rms_interval(const rt_tally *tally, uint64_t seed, double interval[2]);

/* The interval of RMS(a)/RMS(b), where both tallies saw the same inputs. */
void rt_paired_ratio_interval(const rt_tally *a, const rt_tally *b, uint64_t seed,
                              double interval[2]);

/* For qsort. */
int rt_compare_doubles(const void *a, const void *b);

#endif
