/* What `diff` says. */
#ifndef RT_CONCLUSIONS_DIFF_H
#define RT_CONCLUSIONS_DIFF_H

#include "conclusions/conclusion.h"
#include "result/comparison.h"

/* Two audits. */

rt_conclusion rt_conclude_audit_comparison(const rt_audit_comparison *comparison);

/* Puts that conclusion into the comparison's document, with the notes that go with it. */
void rt_word_audit_comparison(rt_audit_comparison *comparison);

/* The next step if timers hide the answer: the user's `command`, with the suggested --ignore flags
 * added. It is empty if there are none. */
rt_phrase rt_command_without_timers(const char *command, const rt_audit_comparison *comparison);

/* Two saved results of any other command. */

rt_conclusion rt_conclude_run_comparison(const rt_run_comparison *comparison);

/* Adds a note for each setting in which the runs differ. */
void rt_note_changed_settings(const rt_run_comparison *comparison, rt_texts *notes);

/* Adds the notes on one result's verdict and element counts, if those changed. */
void rt_note_change(const rt_result_change *change, rt_texts *notes);

/* Adds a note with both of element 0's trees, if they are small enough to read. */
void rt_note_first_trees(const rt_result_change *change, rt_texts *notes);

#endif
