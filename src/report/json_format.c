/* JSON, which is the document as it stands. */
#include "report/formats.h"

rt_status rt_write_json(FILE *out, const void *content) {
    return rt_dump_json(out, ((const rt_view *)content)->document, 2);
}
