/* From typed results to the JSON document, which every output format reads. A saved result
 * therefore prints exactly as a fresh one does. */
#ifndef RT_DOCUMENT_RESULT_H
#define RT_DOCUMENT_RESULT_H

#include "conclusions/conclusion.h"
#include "document/record_json.h"

/* A document with no results yet. The caller owns it. */
json_t *rt_document_new(const char *command);

/* Appends a result, which belongs to the document. */
json_t *rt_result_new(json_t *document, const char *name);

/* Does rt_put_record, and fails if memory ran out while any record was being filled. */
rt_status rt_describe(json_t *object, const rt_schema *schema, const void *record);

rt_status rt_document_of_audit(const rt_audit_result *audit, json_t **document);

/* Adds the result of `tune` to the document. Trees are large, so the document keeps those of one
 * message size for each algorithm. This drops them from every size in `tuning`. */
rt_status rt_describe_tuning(json_t *document, rt_tuning_result *tuning);

/* Sets the document's "conclusion". */
void rt_describe_conclusion(json_t *document, const rt_conclusion *conclusion);

/* Appends the texts to the array at `key`, and empties the list. */
void rt_describe_texts(json_t *object, const char *key, rt_texts *texts);

/* Adds the notes that the object does not have yet, and empties the list. */
void rt_describe_notes(json_t *object, rt_texts *notes);

/* These three are for commands that build their results from the library's public types.
 *
 * `components` of the forest's elements make one of the user's. Unless `experiment` is NULL,
 * each addition gets its share of the predicted error. rt_describe_accuracy also fills the blank
 * `summary` for its caller. `caveats` are rt_caveat bits, and each becomes a note. */
rt_status rt_describe_forest(json_t *result, const rt_forest *forest, size_t components,
                             const rt_experiment *experiment);
rt_status rt_describe_accuracy(json_t *result, const rt_experiment *experiment,
                               const rt_accuracy *accuracy, rt_accuracy_summary *summary);
void rt_describe_caveats(json_t *result, unsigned caveats);

/* "0-3, 7" from an array of [first, last]. */
rt_phrase rt_ranges_text(const json_t *ranges);

/* The result's name and, in a vector, the elements of this entry of its "trees". */
rt_phrase rt_tree_caption(const json_t *result, const json_t *entry);

/* Element 0's tree in a result, or "" if there is none. */
const char *rt_first_newick(const json_t *result);

#endif
