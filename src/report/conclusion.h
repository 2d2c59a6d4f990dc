/* The sentence under a table of trees or algorithms. */
#ifndef RT_REPORT_CONCLUSION_H
#define RT_REPORT_CONCLUSION_H

#include "document/result.h"

/* Sets the document's conclusion from its results: any verdict that is not `verified` first, and
 * else how the errors compare and whether the model held. */
void rt_conclude_comparison(json_t *document);

#endif
