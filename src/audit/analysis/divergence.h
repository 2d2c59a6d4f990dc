/* Where two audited runs part. */
#ifndef RT_AUDIT_ANALYSIS_DIVERGENCE_H
#define RT_AUDIT_ANALYSIS_DIVERGENCE_H

#include "report/result.h"

/* Compares the calls that both audits sampled. `document` gets a result for the first that differs,
 * and "sites" with a row for each site where any does. */
rt_status rt_describe_divergence(const json_t *a, const json_t *b, json_t *document, bool *differ);

#endif
