/* Puts into a document where each rank runs in the hardware. */
#ifndef RT_REPORT_PLACEMENT_H
#define RT_REPORT_PLACEMENT_H

#include "document/result.h"
#include "tree/places.h"

/* Sets "placement", "hosts" and "unbound_ranks" in the document's environment, and adds a note
 * if some ranks are not bound to a core. The ranks' host names start `name_size` bytes apart.
 * `host_names` is NULL if the places come from --topology. */
void rt_describe_places(json_t *document, const rt_place *places, size_t ranks,
                        const char *host_names, size_t name_size);

#endif
