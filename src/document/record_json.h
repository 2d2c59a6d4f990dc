/* Converts records (see result/record.h) to JSON objects and back, by their schemas. */
#ifndef RT_DOCUMENT_RECORD_JSON_H
#define RT_DOCUMENT_RECORD_JSON_H

#include "document/json.h"
#include "result/record.h"

/* Adds the record's fields to the object. A list that the object already has is extended, but a
 * note that it has is not repeated. */
void rt_put_record(json_t *object, const rt_schema *schema, const void *record);

/* Fills a blank record. What is missing or of another type stays blank, and a malformed range is
 * read as one that ends before it starts. */
rt_status rt_get_record(const json_t *object, const rt_schema *schema, void *record);

/* Appends a sentence to the notes of a result or a document, unless it is there. */
RT_PRINTF(2) void rt_note(json_t *object, const char *format, ...);

#endif
