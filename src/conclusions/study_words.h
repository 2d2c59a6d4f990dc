/* The phrases that the conclusion of a study and its notes share. */
#ifndef RT_CONCLUSIONS_STUDY_WORDS_H
#define RT_CONCLUSIONS_STUDY_WORDS_H

#include "result/sensitivity.h"

enum { RT_MOST_NAMED = 4 };

/* "1 file" or "2 files". */
rt_phrase rt_counted(uint64_t count, const char *noun);

/* "a", "a and b", or "a, b, c, d and 7 more". Only the first RT_MOST_NAMED names are read. */
rt_phrase rt_names_in_words(const char *const *names, size_t count);
rt_phrase rt_texts_in_words(const rt_texts *texts);

/* Sets *count to the number of files with this verdict, and returns their names. */
rt_phrase rt_files_with(const rt_study_result *study, rt_response verdict, size_t *count);

const char *rt_noun_for_values(const rt_study_result *study);

#endif
