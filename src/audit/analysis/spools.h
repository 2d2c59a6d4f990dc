/* Reviews a job that was killed, from the spools that it left. One judge takes all the samples. */
#ifndef RT_AUDIT_ANALYSIS_SPOOLS_H
#define RT_AUDIT_ANALYSIS_SPOOLS_H

#include "audit/spool/spool_file.h"
#include "result/audit.h"

/* Each path is a spool, or a folder with spools in it or in its folders. What cannot be read is
 * noted, and its ranks are listed as missing. */
rt_status rt_review_spools(const char *const *paths, size_t count, rt_audit_result *audit);

/* Does the same for one spool that is already open. */
rt_status rt_review_spool(const rt_spool_file *file, rt_audit_result *audit);

#endif
