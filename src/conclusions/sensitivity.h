/* What `sensitivity` says. */
#ifndef RT_CONCLUSIONS_SENSITIVITY_H
#define RT_CONCLUSIONS_SENSITIVITY_H

#include "conclusions/conclusion.h"
#include "result/sensitivity.h"

rt_conclusion rt_conclude_study(const rt_study_result *study);

/* Puts that conclusion into the study's document, with the notes that go with it, and the commands
 * that the user can run next. `command_line` has the words with which the study was started. */
void rt_word_study(rt_study_result *study, const rt_texts *command_line);

#endif
