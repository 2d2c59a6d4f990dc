/* Where the ranks are. */
#ifndef RT_REPORT_PLACEMENT_H
#define RT_REPORT_PLACEMENT_H

#include "document/result.h"
#include "tree/places.h"

/* The environment's "placement" and "hosts", and a note if ranks are unbound. `host_names` are
 * `name_size` bytes apart; NULL stands for pretended hosts. */
void rt_describe_places(json_t *document, const rt_place *places, size_t ranks,
                        const char *host_names, size_t name_size);

#endif
