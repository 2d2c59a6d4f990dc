/* Which component of the library serves a call, and which algorithms it offers for it. For the
 * runner's leader. */
#ifndef RT_RECOVER_OFFER_H
#define RT_RECOVER_OFFER_H

#include "recover/runner.h"

typedef struct rt_offer {
    rt_component component; /* no name if the library has none */
    bool is_usual;          /* it is the one that has the usual algorithms */
    rt_library_algorithms algorithms;
    rt_phrase why_none; /* if there are no algorithms */
} rt_offer;

/* Selects algorithms on the way. */
rt_status rt_find_offer(rt_runner *runner, const rt_call *call, rt_offer *offer);

/* The component that serves calls with this algorithm; no name if there is none. */
rt_component rt_component_of(const rt_offer *offer, rt_collective collective,
                             const rt_algorithm *algorithm);

/* The library as it is configured, with the name of what the user's settings force. */
rt_algorithm rt_configured_algorithm(const rt_offer *offer, rt_collective collective);

#endif
