/* What is known of each MPI release's algorithms: which mishandle derived datatypes, which hand a
 * call to another, and which crash. The faults corrupt the heap or abort, so a job cannot be left
 * to find them by trying. Algorithms go by the library's own names for them. */
#ifndef RT_QUIRKS_ALGORITHMS_H
#define RT_QUIRKS_ALGORITHMS_H

#include "model/call.h"
#include "quirks/release.h"

typedef enum rt_soundness { RT_UNTESTED, RT_SOUND, RT_FAULTY } rt_soundness;

/* Whether the algorithm is safe on derived datatypes. A fault that was seen in one release is
 * assumed of all, but soundness only of the tested releases. */
rt_soundness rt_soundness_on_derived_types(rt_mpi_release release, rt_collective collective,
                                           const char *algorithm);

/* The algorithms that the library's source may run in place of this one, when this one is forced
 * and does not suit the call. Each name has a space on either side, as in " ring chain ", and
 * "auto" is the library's own choice. Returns NULL if the release is not known. */
const char *rt_fallbacks_of(rt_mpi_release release, rt_collective collective,
                            const char *algorithm);

/* Stands for a component where MPICH's device layer serves a reduce in stages, and the root is not
 * the first rank of its host. */
#define RT_CH4_STAGES "ch4 stages"

/* Why the library would crash on the call, or NULL if it would not. `component` is the one that
 * serves the call and `algorithm` the one that is forced; either may be "". */
const char *rt_reason_to_abort(rt_mpi_release release, const rt_call *call, const char *component,
                               const char *algorithm);

#endif
