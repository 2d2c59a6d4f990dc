/* The phrases that the conclusion of a study and its notes share. */
#ifndef RT_CONCLUSIONS_STUDY_WORDS_H
#define RT_CONCLUSIONS_STUDY_WORDS_H

#include "conclusions/words.h"
#include "result/sensitivity.h"

/* Sets *count to the number of files with this verdict, and returns their names. */
rt_phrase rt_files_with(const rt_study_result *study, rt_response verdict, size_t *count);

/* "2, 4 and 8 ranks", or "1 and 2 threads", for a mover that changes the split. */
rt_phrase rt_counts_in_words(const rt_study_result *study, rt_mover mover);

/* "the order of MPI's reductions at 4 ranks, or the rank count (2, 4 and 8)". `last_link` stands
 * before the last, such as "or". */
rt_phrase rt_movers_in_words(const rt_study_result *study, rt_choices movers,
                             const char *last_link);

/* The two sentences on what changes between plain runs. Each is empty if there is no such thing. */
rt_phrase rt_varying_values_in_words(const rt_study_result *study);
rt_phrase rt_varying_files_in_words(const rt_study_result *study);

const char *rt_noun_for_values(const rt_study_result *study);

#endif
