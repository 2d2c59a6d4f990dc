/* Schedules for trees that are built in stages. The first stage sums chains of r_1 leaves, the
 * second sums chains of r_2 of those totals, and so on. The numbers r_l are the ratios, and a
 * schedule is the list of them. Below, k is the number of leaves and L the number of stages.
 *
 * These are the paper's schedules, which are best as k grows. rt_best_stages, in
 * roundtree/theory.h, finds the best whole numbers for one k. */
#ifndef RT_TREE_SCHEDULES_H
#define RT_TREE_SCHEDULES_H

#include <roundtree/theory.h>

/* Both write `stages` ratios, each rounded to a whole number; the last covers what remains. */

/* r_l = k^(1/L), best for Λ1. */
void rt_geometric_stages(uint64_t leaves, size_t stages, uint64_t *ratios);

/* r_l = k^(2^−l/(1 − 2^−L)), best for the order of Λ2. */
void rt_doubling_gap_stages(uint64_t leaves, size_t stages, uint64_t *ratios);

/* The RMS error grows as k to these powers, with the first schedule for inputs that average zero,
 * and with the second for inputs that do not. */
double rt_geometric_exponent(size_t stages);
double rt_doubling_gap_exponent(size_t stages);

#endif
