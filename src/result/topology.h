/* Where the ranks are, and each level's share of the error. */
#ifndef RT_RESULT_TOPOLOGY_H
#define RT_RESULT_TOPOLOGY_H

#include "report/result.h"
#include "tree/places.h"

/* The environment's "placement" and "hosts", and a note if ranks are unbound. `host_names` are
 * `name_size` bytes apart; NULL stands for pretended hosts. */
void rt_describe_places(json_t *document, const rt_place *places, size_t ranks,
                        const char *host_names, size_t name_size);

/* For each of the result's trees, its additions' "shares" of the cost and, unless `places` is NULL,
 * their "levels"; then the result's "share_host" and so on. */
rt_status rt_describe_additions(json_t *result, const rt_forest *forest,
                                const rt_experiment *experiment, const rt_place *places);

#endif
