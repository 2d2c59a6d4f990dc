/* From a command line to its words and back, by the rules of a shell. */
#ifndef RT_SENSITIVITY_SHELL_WORDS_H
#define RT_SENSITIVITY_SHELL_WORDS_H

#include "result/record.h"

/* Splits at blanks as a shell would, with quotes and backslashes, and expands nothing. */
rt_status rt_split_words(const char *text, rt_texts *words);

/* The words as one line, quoted so that a user can copy it into a shell. Release it with free(). It
 * is NULL if memory runs out. */
char *rt_join_words(const rt_texts *words);

#endif
