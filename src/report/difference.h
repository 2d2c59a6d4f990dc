/* Comparing two saved results. */
#ifndef RT_REPORT_DIFFERENCE_H
#define RT_REPORT_DIFFERENCE_H

#include "document/result.h"

/* Adds a result to `document` for each name in either, and a conclusion. Two documents with one
 * result each are compared whatever the names. */
rt_status rt_describe_difference(const json_t *a, const json_t *b, json_t *document, bool *differ);

#endif
