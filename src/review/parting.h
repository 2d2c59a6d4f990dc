/* Where two audited runs part. */
#ifndef RT_REVIEW_PARTING_H
#define RT_REVIEW_PARTING_H

#include "report/result.h"

/* Compares the calls that both audits sampled. `document` gets a result for the first that differs,
 * and "sites" with a row for each site where any does. */
rt_status rt_describe_parting(const json_t *a, const json_t *b, json_t *document, bool *differ);

#endif
