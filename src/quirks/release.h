/* Which MPI library a job runs on, and what is known of that release's algorithms. */
#ifndef RT_QUIRKS_RELEASE_H
#define RT_QUIRKS_RELEASE_H

#include "model/call.h"

typedef enum rt_library { RT_OTHER_LIBRARY, RT_OPEN_MPI, RT_MPICH } rt_library;

/* The variables that name MPICH's selection files. */
#define RT_MPICH_SELECTION_FILE "MPIR_CVAR_COLL_SELECTION_TUNING_JSON_FILE"
#define RT_MPICH_DEVICE_FILE "MPIR_CVAR_CH4_COLL_SELECTION_TUNING_JSON_FILE"

typedef struct rt_mpi_release {
    rt_library library;
    int major, minor;
} rt_mpi_release;

/* From a version line such as "Open MPI v4.1.4" or "MPICH 4.0.2"; all zero for any other. */
rt_mpi_release rt_release_of(const char *version);

/* Whether roundtree was tried on it, and its source read. */
bool rt_is_tested_release(rt_mpi_release release);

/* Whether han's rules can pass single sizes on to tuned. Version 4.1 crashes on such a rule. */
static inline bool rt_han_takes_rules(rt_mpi_release release) {
    return rt_is_tested_release(release) && release.major >= 5;
}

typedef enum rt_soundness { RT_UNTESTED, RT_SOUND, RT_FAULTY } rt_soundness;

/* How an algorithm, by the library's name for it, treats derived datatypes. */
rt_soundness rt_soundness_on_derived_types(rt_mpi_release release, rt_collective collective,
                                           const char *algorithm);

/* The algorithms that one can hand a call over to, by its library's source, each between spaces.
 * "auto" is the library's own choice. NULL if the release is not known. */
const char *rt_fallbacks_of(rt_mpi_release release, rt_collective collective,
                            const char *algorithm);

/* Why the library would crash on the call, with this component or forced algorithm; NULL if it
 * would not. */
const char *rt_reason_to_abort(rt_mpi_release release, const rt_call *call, const char *component,
                               const char *algorithm);

#endif
