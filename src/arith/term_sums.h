/* The two ways to add up an rt_terms within one process.
 *
 * An accumulator is always exact, but has 1152 bytes, and each term costs several nanoseconds
 * unless a whole block goes to one result. A pair (pair.h) has 16 bytes, and nearly always decides
 * the rounding. So many results are first summed in pairs, and only those that the pairs leave
 * undecided are summed again in accumulators.
 *
 * A "slot" is one real number of the results: slot 2r + 1 is the imaginary part of complex result
 * r. Both functions need the default arithmetic (environment.h). */
#ifndef RT_ARITH_TERM_SUMS_H
#define RT_ARITH_TERM_SUMS_H

#include "arith/pair.h"
#include "arith/term_walk.h"

static inline size_t rt_slots_of(rt_term_sums sums) {
    return sums.results * sums.parts;
}

/* Sets one bounded pair for each slot. Each counts as one term for rt_bounded_round, whose loss is
 * all that was lost here. It fails with RT_FAILURE if memory runs out. */
rt_status rt_sum_terms_in_pairs(const rt_terms *terms, rt_term_sums sums, rt_pair *pairs);

/* Some of the slots, each with an accumulator. */
typedef struct rt_chosen_slots {
    /* Slot s has accumulators[places[s] − first_place], if that index is below `count`. A NULL
     * `places` stands for places[s] = s. */
    const uint32_t *places;
    size_t first_place, count;
    rt_accumulator *accumulators;
} rt_chosen_slots;

/* Adds the terms of the chosen slots, and passes over the others. */
rt_status rt_sum_terms_in_accumulators(const rt_terms *terms, rt_term_sums sums,
                                       rt_chosen_slots chosen);

#endif
