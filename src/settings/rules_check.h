/* Says what becomes of the rules files that the user's settings name. A library that cannot read
 * one, was not told to, or lets something else decide, goes on without a word. */
#ifndef RT_SETTINGS_RULES_CHECK_H
#define RT_SETTINGS_RULES_CHECK_H

#include "quirks/rules_files.h"
#include "result/record.h"
#include "settings/rules_reader.h"

/* What is known of some calls in this job, under the user's own settings. */
typedef struct rt_rules_question {
    const rt_rules_file *files; /* one for each rt_rules_kind */
    rt_mpi_release release;
    rt_call_range calls;
    const char *component;       /* Open MPI's that was seen to serve the calls, or "" */
    bool han_goes_first;         /* it ranks above tuned, and the ranks are on several hosts */
    bool device_serves;          /* MPICH's device layer gets the calls */
    const char *forced_variable; /* the one with which the user forces an algorithm, or NULL */
    bool we_force;               /* some algorithm under study is library:NAME */
} rt_rules_question;

/* Adds a sentence to `warnings` for each file that does not do what the user would expect, and to
 * `notes` for each of the others. */
void rt_check_rules_files(const rt_rules_question *question, rt_texts *warnings, rt_texts *notes);

/* Why MPICH may crash in MPI_Init on this selection file, as a sentence; "" if nothing suggests so.
 */
rt_phrase rt_check_selection_file(const rt_rules_file *file);

#endif
