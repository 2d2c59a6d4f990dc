/* Putting a run's counts of ranks and threads into the user's commands. */
#ifndef RT_SENSITIVITY_RANK_COUNT_H
#define RT_SENSITIVITY_RANK_COUNT_H

#include "sensitivity/study.h"

/* Under --ranks, this turns the count in a plain `-n 4` of the study's launcher into {ranks}. It
 * fails if the launcher has no place for a count, or has a place that no flag fills. */
rt_status rt_find_places_for_counts(rt_study *study);

/* Appends `word`, with the run's counts in place of {ranks} and {threads}. */
void rt_add_filled_word(const rt_study *study, const rt_variation *variation, const char *word,
                        rt_texts *words);

/* Both are 0 if the job is left its own count. */
static inline uint64_t rt_ranks_of(const rt_study *study, const rt_variation *variation) {
    return variation->ranks ? variation->ranks : study->settings->ranks.items[0];
}

static inline uint64_t rt_threads_of(const rt_study *study, const rt_variation *variation) {
    return variation->threads ? variation->threads : study->settings->threads.items[0];
}

#endif
