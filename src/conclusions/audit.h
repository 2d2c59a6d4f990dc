/* What an audit says as a whole, also without some of its sites. */
#ifndef RT_CONCLUSIONS_AUDIT_H
#define RT_CONCLUSIONS_AUDIT_H

#include "result/audit.h"

/* Sets the conclusion from the rest. */
void rt_conclude_audit(rt_audit_result *audit);

/* How many calls --replace made and how many it did not; no text without it. */
rt_phrase rt_replacement_sentence(const rt_audit_result *audit);

#endif
