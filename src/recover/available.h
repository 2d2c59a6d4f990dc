/* Which component of the library serves a call, and which algorithms it offers for it. For the
 * runner's leader. */
#ifndef RT_RECOVER_AVAILABLE_H
#define RT_RECOVER_AVAILABLE_H

#include "recover/runner.h"

typedef struct rt_available_algorithms {
    rt_component component;      /* no name if the library has none */
    bool usual_component_serves; /* it is the one that has the usual algorithms */
    rt_library_algorithms algorithms;
    rt_phrase why_none; /* if there are no algorithms */
} rt_available_algorithms;

/* Selects algorithms on the way. */
rt_status rt_find_available_algorithms(rt_runner *runner, const rt_call *call,
                                       rt_available_algorithms *available);

/* The component that serves calls with this algorithm; no name if there is none. */
rt_component rt_component_of(const rt_available_algorithms *available, rt_collective collective,
                             const rt_algorithm *algorithm);

/* The library as it is configured, with the name of what the user's settings force. */
rt_algorithm rt_configured_algorithm(const rt_available_algorithms *available,
                                     rt_collective collective);

#endif
