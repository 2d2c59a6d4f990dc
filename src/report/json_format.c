#include "report/formats.h"

/* Jansson writes 17 digits, so doubles read back exactly. */
rt_status rt_write_json(FILE *out, const void *content) {
    const rt_view *view = content;
    json_dumpf(view->document, out, JSON_INDENT(2));
    fputc('\n', out);
    return RT_OK;
}
