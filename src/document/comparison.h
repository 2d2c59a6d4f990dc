/* The two ends of `diff` on saved results: reading what it compares, and writing what it found. */
#ifndef RT_DOCUMENT_COMPARISON_H
#define RT_DOCUMENT_COMPARISON_H

#include "document/result.h"

/* Fills a zeroed `run` from a document that rt_document_parse has accepted. */
rt_status rt_get_saved_run(const json_t *document, rt_saved_run *run);

/* Adds a result for each of the comparison's, then the notes and the conclusion. */
rt_status rt_describe_run_comparison(json_t *document, const rt_run_comparison *comparison);

#endif
