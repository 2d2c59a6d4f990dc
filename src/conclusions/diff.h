/* What `diff` says. */
#ifndef RT_CONCLUSIONS_DIFF_H
#define RT_CONCLUSIONS_DIFF_H

#include "conclusions/conclusion.h"
#include "result/comparison.h"

rt_conclusion rt_conclude_audit_comparison(const rt_audit_comparison *comparison);

/* Puts that conclusion into the comparison's document, with the notes that go with it. */
void rt_word_audit_comparison(rt_audit_comparison *comparison);

/* The next step if timers hide the answer: the user's `command`, with the suggested --ignore flags
 * added. It is empty if there are none. */
rt_phrase rt_command_without_timers(const char *command, const rt_audit_comparison *comparison);

#endif
