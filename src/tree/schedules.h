/* Stage schedules: the paper's asymptotic ones. rt_best_stages finds the best in whole numbers. */
#ifndef RT_TREE_SCHEDULES_H
#define RT_TREE_SCHEDULES_H

#include <roundtree/theory.h>

/* Both write `stages` ratios, each rounded to a whole number; the last covers what remains. */

/* r_l = k^(1/L), best for Λ1. */
void rt_geometric_stages(uint64_t leaves, size_t stages, uint64_t *ratios);

/* r_l = k^(2^−l/(1 − 2^−L)), best for the order of Λ2. */
void rt_doubling_gap_stages(uint64_t leaves, size_t stages, uint64_t *ratios);

/* The RMS error grows as k to these powers, for centred and for non-centred inputs. */
double rt_geometric_exponent(size_t stages);
double rt_doubling_gap_exponent(size_t stages);

#endif
