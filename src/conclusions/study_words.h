/* The phrases that the conclusion of a study and its notes share. */
#ifndef RT_CONCLUSIONS_STUDY_WORDS_H
#define RT_CONCLUSIONS_STUDY_WORDS_H

#include "conclusions/words.h"
#include "result/sensitivity.h"

/* Sets *count to the number of files with this verdict, and returns their names. */
rt_phrase rt_files_with(const rt_study_result *study, rt_response verdict, size_t *count);

const char *rt_noun_for_values(const rt_study_result *study);

#endif
