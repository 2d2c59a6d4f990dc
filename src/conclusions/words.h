/* Counts and lists, as sentences have them. */
#ifndef RT_CONCLUSIONS_WORDS_H
#define RT_CONCLUSIONS_WORDS_H

#include "result/record.h"

enum { RT_MOST_NAMED = 4 };

/* "1 file" or "2 files". */
rt_phrase rt_counted(uint64_t count, const char *noun);

/* A size to one digit, such as "0.3" or "8e-6". */
rt_phrase rt_roughly(double size);

/* "a", "a and b", or "a, b, c, d and 7 more". Only the first RT_MOST_NAMED names are read. */
rt_phrase rt_names_in_words(const char *const *names, size_t count);
rt_phrase rt_texts_in_words(const rt_texts *texts);

#endif
