/* The one result type: a JSON document, built here and read by every output format. A saved result
 * therefore prints exactly as a fresh one does. docs/formats.md lists the keys. */
#ifndef RT_REPORT_RESULT_H
#define RT_REPORT_RESULT_H

#include <roundtree/model.h>

#include "base/text.h"
#include "io/json.h"
#include "tree/forest.h"

/* Larger trees are saved without their Newick text. */
#define RT_MAX_SAVED_LEAVES ((size_t)1 << 20)

json_t *rt_document_new(const char *command);

/* Appends a result, which belongs to the document. */
json_t *rt_result_new(json_t *document, const char *name);

/* Appends a sentence to the notes of a result or a document, unless it is there. */
RT_PRINTF(2) void rt_note(json_t *object, const char *format, ...);

/* Λ1, Λ2, height and shape; and the same with the Newick text. */
rt_status rt_describe_statistics(json_t *object, const rt_tree *tree);
rt_status rt_describe_tree(json_t *object, const rt_tree *tree);

/* The trees and their mean statistics. `components` of the forest's elements make one of the
 * user's. */
rt_status rt_describe_forest(json_t *result, const rt_forest *forest, size_t components);

void rt_describe_accuracy(json_t *result, const rt_experiment *experiment,
                          const rt_accuracy *accuracy);

/* The exact recurrence of stochastic rounding, against the result's measured error; none if NaN. */
void rt_describe_recurrence(json_t *result, double recurrence_rms);

/* A note for each rt_caveat bit. */
void rt_note_caveats(json_t *result, unsigned caveats);

/* "0-3, 7" from an array of [first, last]. */
rt_phrase rt_ranges_text(const json_t *ranges);

/* The result's name and, in a vector, the elements of this entry of its "trees". */
rt_phrase rt_tree_caption(const json_t *result, const json_t *entry);

/* Element 0's tree; "" if there is none. */
const char *rt_first_newick(const json_t *result);

#endif
