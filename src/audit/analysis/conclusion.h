/* What an audit says as a whole, also without some of its sites. */
#ifndef RT_AUDIT_ANALYSIS_CONCLUSION_H
#define RT_AUDIT_ANALYSIS_CONCLUSION_H

#include "result/audit.h"

/* Sets the conclusion from the rest. */
void rt_conclude_audit(rt_audit_result *audit);

/* Leaves out the sites and unexamined calls on whose paths the glob matches. */
void rt_ignore_sites(rt_audit_result *audit, const char *pattern);

/* Why the audit does not cover all that it was asked to; NULL if it does. */
const char *rt_audit_shortfall(const rt_audit_result *audit);

/* The calls of one rank that may add floating-point numbers and were not checked. */
double rt_unexamined_calls(const rt_audit_result *audit);

/* A sum on one rank adds nothing, so it matters only if it has a fault. */
static inline bool rt_is_trivial_site(const rt_audited_site *site) {
    return site->leaves == 1 && !rt_is_fault(site->cause);
}

/* How many calls --replace made and how many it did not; no text without it. */
rt_phrase rt_replacement_sentence(const rt_audit_result *audit);

#endif
