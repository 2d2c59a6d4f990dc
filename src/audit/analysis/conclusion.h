/* What an audit says as a whole, also without some of its sites. */
#ifndef RT_AUDIT_ANALYSIS_CONCLUSION_H
#define RT_AUDIT_ANALYSIS_CONCLUSION_H

#include "result/audit.h"

/* Sets the conclusion from the rest. */
void rt_conclude_audit(rt_audit_result *audit);

/* How many calls --replace made and how many it did not; no text without it. */
rt_phrase rt_replacement_sentence(const rt_audit_result *audit);

#endif
