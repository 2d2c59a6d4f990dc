/* Compares the integer sums that overflowed in two audits.
 *
 * Healthy integer sums count things, such as ghost cells, that may rightly differ between runs, so
 * an audit does not keep them. One that overflows is another matter: some libraries wrap it round
 * and others stop at the type's limit, and no rounding explains the difference. */
#ifndef RT_COMPARE_OVERFLOWS_H
#define RT_COMPARE_OVERFLOWS_H

#include "result/audit.h"
#include "result/comparison.h"

/* Adds to what rt_compare_audits has found. */
rt_status rt_compare_overflows(const rt_audit_result *a, const rt_audit_result *b,
                               rt_audit_comparison *comparison);

#endif
