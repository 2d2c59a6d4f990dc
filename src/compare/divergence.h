/* Where two audited runs part. */
#ifndef RT_COMPARE_DIVERGENCE_H
#define RT_COMPARE_DIVERGENCE_H

#include "result/comparison.h"

rt_status rt_compare_audits(const rt_audit_result *a, const rt_audit_result *b,
                            rt_divergence *divergence, bool *differ);

#endif
