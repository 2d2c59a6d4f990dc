/* Short ways to build and read Jansson's JSON values.
 *
 * The getters accept anything, NULL included. They give NaN, "" or NULL for what is missing or
 * has another type, so a damaged file cannot crash a reader. The setters cannot fail once
 * rt_json_exit_when_out_of_memory has been called. */
#ifndef RT_DOCUMENT_JSON_H
#define RT_DOCUMENT_JSON_H

#include "io/file.h"
#include "result/keys.h"

#include <jansson.h>
#include <stdint.h>

enum { RT_FORMAT_VERSION = 1 };

RT_DEFINE_RELEASE(json_t, json_decref)

/* `RT_EACH (result, results) { ... }` loops over an array, and declares `result_index` too. */
/* NOLINTBEGIN(bugprone-macro-parentheses): `item` is a name to declare */
#define RT_EACH(item, array)                                                                       \
    for (json_t *item = NULL, *item##_array = (json_t *)(array); item##_array;                     \
         item##_array = NULL)                                                                      \
        for (size_t item##_index = 0; ((item) = json_array_get(item##_array, item##_index));       \
             item##_index++)

/* NOLINTEND(bugprone-macro-parentheses) */

void rt_json_exit_when_out_of_memory(void);

/* Makes a JSON string. If the text is not UTF-8, each of its bytes outside ASCII becomes '?'. */
json_t *rt_json_text(const char *text);

/* Whole numbers are written without a point; NaN and infinities, which JSON lacks, as null. */
json_t *rt_json_number(double value);

/* These set a key of an object. NaN stands for a figure that does not apply, so rt_put_number
 * then sets nothing. Nor does rt_put_interval, unless both ends are finite. */
void rt_put_number(json_t *object, const char *key, double value);
void rt_put_count(json_t *object, const char *key, uint64_t value);
void rt_put_text(json_t *object, const char *key, const char *text);
void rt_put_flag(json_t *object, const char *key, bool value);
void rt_put_interval(json_t *object, const char *key, const double interval[2]);

/* Appends to the array at `key`, which is made if need be. The array takes ownership of the
 * item, which is also returned. */
json_t *rt_append(json_t *object, const char *key, json_t *item);

/* Appends [first, last] to the array at `key`, or extends its last range if that ends just before.
 */
void rt_append_range(json_t *object, const char *key, uint64_t first, uint64_t last);

json_t *rt_get(const json_t *object, const char *key);
double rt_get_number(const json_t *object, const char *key);
double rt_get_item(const json_t *object, const char *key, size_t index);
const char *rt_get_text(const json_t *object, const char *key);
bool rt_text_is(const json_t *object, const char *key, const char *text);

/* Writes the value and a line break. Jansson writes 17 digits, so doubles read back exactly. */
rt_status rt_dump_json(FILE *out, const json_t *value, size_t indent);

/* Whether text starts as a JSON object. */
bool rt_looks_like_json(const char *text);

/* Parses a saved result. It checks the format version, and that there are a command and named
 * results. The caller owns *document. */
rt_status rt_document_parse(const char *text, json_t **document);

#endif
