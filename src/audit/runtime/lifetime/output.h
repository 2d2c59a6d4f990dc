/* What the audit writes from inside a job: its file, and at most one warning. */
#ifndef RT_AUDIT_RUNTIME_LIFETIME_OUTPUT_H
#define RT_AUDIT_RUNTIME_LIFETIME_OUTPUT_H

#include "audit/runtime/audit.h"

/* Prints only on the rank for which rt_audit.speaks is set, and only if it has not warned before.
 */
RT_PRINTF(1) void rt_audit_warn(const char *format, ...);

/* Warns with rt_last_error() that there will be no audit file, and says where the spools are. */
void rt_audit_warn_of_failure(void);

/* The audit file's name as the user gave it, or the default. */
const char *rt_audit_requested_output(void);

/* Rank 0 calls this to set rt_audit.output and rt_audit.folder to names that no other job has. */
void rt_audit_claim_output(void);

/* Rank 0 calls this to write the audit file, which never replaces another. After a failure it has
 * warned, and returns false. */
bool rt_audit_write(const rt_audit_result *audit);

#endif
