/* The notes under a study's conclusion, and the commands that it suggests. */
#ifndef RT_CONCLUSIONS_STUDY_NOTES_H
#define RT_CONCLUSIONS_STUDY_NOTES_H

#include "result/sensitivity.h"

/* Puts the conclusion into the study's document, with the notes that go with it, and the commands
 * that the user can run next. `command_line` has the words with which the study was started. */
void rt_word_study(rt_study_result *study, const rt_texts *command_line);

#endif
