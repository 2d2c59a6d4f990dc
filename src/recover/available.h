/* Finds out which of the MPI library's algorithms can be forced on a call, and which component
 * serves the call when nothing is forced. Only the runner's leader calls these functions.
 *
 * Open MPI has several components that compete for each communicator. One of them, such as
 * `tuned` for the blocking collectives, has the algorithms that a user can force; we call it the
 * usual one. Another, such as `han`, may get the call first, and then a user's setting for the
 * usual component reaches at most a stage of the call. Other libraries have no components. */
#ifndef RT_RECOVER_AVAILABLE_H
#define RT_RECOVER_AVAILABLE_H

#include "recover/runner.h"

typedef struct rt_available_algorithms {
    rt_component component;      /* serves by default; named "" if there is none, or one rank */
    bool usual_component_serves; /* false if another component gets the call before that one */
    bool has_ch4_stages;         /* see RT_CH4_STAGES in quirks/algorithms.h */
    rt_library_algorithms algorithms; /* those that can be forced; han's only if han serves */
    rt_phrase why_none;               /* the message for the user, if that list is empty */
} rt_available_algorithms;

/* Fills `available` by tracing the call. This changes the runner's selected algorithm. */
rt_status rt_find_available_algorithms(rt_runner *runner, const rt_call *call,
                                       rt_available_algorithms *available);

/* The component that serves calls under this algorithm. Its name is "" for an algorithm of ours,
 * or in a library without components. */
rt_component rt_component_of(const rt_available_algorithms *available, rt_collective collective,
                             const rt_algorithm *algorithm);

/* The algorithm called "library", in which roundtree forces nothing. If the user's own settings
 * force an algorithm, its name is in `forced`. */
rt_algorithm rt_configured_algorithm(const rt_available_algorithms *available,
                                     rt_collective collective);

#endif
