/* The functions of libroundtree-python, through which the Python package gets the documents and the
 * reports of `analyze`. They are no public interface, and change together with that package.
 *
 * Each sets *text, which rt_python_free releases. On failure, the text is the error's message. */
#ifndef RT_FOREIGN_DOCUMENTS_H
#define RT_FOREIGN_DOCUMENTS_H

#include <roundtree/find.h>

#include "foreign/foreign_runner.h"

/* The JSON of what rt_find_tree_batched finds. */
RT_API rt_status rt_python_find_tree(rt_sums_function *sum, const char *name, size_t leaves,
                                     rt_format format, size_t most_sums, char **text);

typedef struct rt_foreign_allreduce {
    rt_allreduce_function *allreduce;
    const char *name;
    int rank, ranks;
    rt_format format;
    int count, longest;          /* as analyze's flags */
    int first_count, last_count; /* the range to map; both 0 for none */
} rt_foreign_allreduce;

/* Collective. The JSON of its analysis, which is the same on every rank. */
RT_API rt_status rt_python_analyze(const rt_foreign_allreduce *subject, char **text);

/* A document as `roundtree report` prints it, or as its HTML page. */
RT_API rt_status rt_python_report(const char *json, bool as_html, char **text);

RT_API void rt_python_free(char *text);

#endif
