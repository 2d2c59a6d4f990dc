/* The conclusion of an audit, and what its report adds: the outcome of each gate, and the commands
 * to run next. A gate is a flag that turns a finding into exit status 1. */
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

/* Says what --fix-order did, and how often its time-out ran out. It is empty without that flag. */
rt_phrase rt_order_sentence(const rt_job_summary *job);

/* Says what to try if results still change. It is empty unless the audit found only rounding. */
rt_phrase rt_remark_on_changing_results(const rt_audit_result *audit);

/* What --check found. It passes if every member but `suspects` is zero. */
typedef struct rt_check_gate {
    bool is_out_of_step;
    size_t faults;         /* the sites that have one */
    size_t unknown;        /* the sites whose cause this release does not know */
    size_t suspects;       /* the sites with a suspect datatype */
    const char *shortfall; /* from rt_audit_shortfall */
} rt_check_gate;

rt_phrase rt_check_remark(const rt_check_gate *gate);

/* What --fail-above-ulps found. It passes if there is no failure and no shortfall. */
typedef struct rt_ulps_gate {
    double limit;
    size_t failures;       /* the results that err by more, or are not finite */
    rt_phrase first_sites; /* the numbers of the first few, if they are an audit's sites */
    bool wanted_all;       /* the audit ran under --sample all */
    const char *shortfall; /* from rt_audit_shortfall, if it is one that fails this gate */
} rt_ulps_gate;

rt_phrase rt_ulps_remark(const rt_ulps_gate *gate);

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
