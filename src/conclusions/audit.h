/* The conclusion of an audit, and the commands that its report suggests next. */
#ifndef RT_CONCLUSIONS_AUDIT_H
#define RT_CONCLUSIONS_AUDIT_H

#include "conclusions/conclusion.h"
#include "result/audit.h"

/* The verdict names the gravest finding, and the explanation says what the audit did not see. The
 * next step is empty: a conclusion is saved with the audit, whereas the next commands depend on how
 * `report` is called. They come from rt_suggest_after_audit. */
rt_conclusion rt_audit_conclusion(const rt_audit_result *audit);

/* Stores that conclusion's text in the audit. Call it again after rt_ignore_sites. */
void rt_conclude_audit(rt_audit_result *audit);

/* Says how many calls --replace made and how many it did not. It is empty without --replace. */
rt_phrase rt_replacement_sentence(const rt_audit_result *audit);

/* How the user called `report`. */
typedef struct rt_report_request {
    const char *command_line; /* shows the same sites again */
    const char *audit_path;
    uint64_t forecast_ranks; /* 0 without --forecast */
    bool has_details;
} rt_report_request;

/* Appends the command lines that the user may want to run next. */
void rt_suggest_after_audit(const rt_audit_result *audit, const rt_report_request *request,
                            rt_texts *commands);

#endif
