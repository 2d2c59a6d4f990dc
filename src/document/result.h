/* From typed results to the JSON document, which every output format reads. A saved result
 * therefore prints exactly as a fresh one does. */
#ifndef RT_DOCUMENT_RESULT_H
#define RT_DOCUMENT_RESULT_H

#include "conclusions/conclusion.h"
#include "document/record_json.h"

json_t *rt_document_new(const char *command);

/* Appends a result, which belongs to the document. */
json_t *rt_result_new(json_t *document, const char *name);

/* rt_put_record, unless memory ran out while a record was filled. */
rt_status rt_describe(json_t *object, const rt_schema *schema, const void *record);

rt_status rt_document_of_audit(const rt_audit_result *audit, json_t **document);

/* Takes the sizes' trees. */
rt_status rt_describe_tuning(json_t *document, rt_tuning_result *tuning);

/* Sets the document's "conclusion". */
void rt_describe_conclusion(json_t *document, const rt_conclusion *conclusion);

/* Appends the texts to the array at `key`, and empties the list. */
void rt_describe_texts(json_t *object, const char *key, rt_texts *texts);

/* Takes the notes. */
void rt_describe_notes(json_t *object, rt_texts *notes);

/* For commands that build their results from the library's public types. With an experiment, the
 * trees get their additions' shares. */
rt_status rt_describe_forest(json_t *result, const rt_forest *forest, size_t components,
                             const rt_experiment *experiment);
rt_status rt_describe_accuracy(json_t *result, const rt_experiment *experiment,
                               const rt_accuracy *accuracy, rt_accuracy_summary *summary);
void rt_describe_caveats(json_t *result, unsigned caveats);

/* "0-3, 7" from an array of [first, last]. */
rt_phrase rt_ranges_text(const json_t *ranges);

/* The result's name and, in a vector, the elements of this entry of its "trees". */
rt_phrase rt_tree_caption(const json_t *result, const json_t *entry);

/* Element 0's tree; "" if there is none. */
const char *rt_first_newick(const json_t *result);

#endif
