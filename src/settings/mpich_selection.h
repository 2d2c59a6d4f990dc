/* MPICH's selection files, which choose an algorithm for each call.
 *
 * Such a file is a decision tree in JSON. The keys of an object are conditions, and MPICH follows
 * the first that holds until it reaches a key that names an algorithm. A setting becomes the path
 *
 *     collective=allreduce > comm_type=intra > comm_size<=4 > avg_msg_size<=64
 *         > is_op_built_in=yes > algorithm=MPIR_Allreduce_intra_recursive_doubling
 *
 * and every other branch gets a copy of what stood under comm_type=intra before.
 *
 * MPICH has two such trees. Its device layer decides first, so that tree must pass the call on to
 * the layer above, whose tree names the algorithm. */
#ifndef RT_SETTINGS_MPICH_SELECTION_H
#define RT_SETTINGS_MPICH_SELECTION_H

#include "settings/request.h"

typedef enum rt_mpich_layer { RT_MPICH_ABOVE_DEVICE, RT_MPICH_DEVICE } rt_mpich_layer;

/* Puts the request's settings into `selection`, which is that layer's tree. */
rt_status rt_add_to_mpich_selection(const rt_settings_request *request, rt_mpich_layer layer,
                                    json_t *selection);

#endif
