/* Which MPI library a job runs on, and in which release. algorithms.h has what is known of the
 * algorithms of each. */
#ifndef RT_QUIRKS_RELEASE_H
#define RT_QUIRKS_RELEASE_H

#include "model/call.h"

typedef enum rt_library { RT_OTHER_LIBRARY, RT_OPEN_MPI, RT_MPICH } rt_library;

/* The variables that name MPICH's selection files. */
#define RT_MPICH_SELECTION_FILE "MPIR_CVAR_COLL_SELECTION_TUNING_JSON_FILE"
#define RT_MPICH_DEVICE_FILE "MPIR_CVAR_CH4_COLL_SELECTION_TUNING_JSON_FILE"

typedef struct rt_mpi_release {
    rt_library library;
    int major, minor, patch;
} rt_mpi_release;

/* Reads a version line such as "Open MPI v4.1.4" or "MPICH 4.0.2". Any other gives all zeros. */
rt_mpi_release rt_release_of(const char *version);

/* Whether roundtree was tested on this release, and the release's source was read. */
bool rt_is_tested_release(rt_mpi_release release);

static inline bool rt_is_release_before(rt_mpi_release release, int major, int minor, int patch) {
    if (release.major != major)
        return release.major < major;
    return release.minor != minor ? release.minor < minor : release.patch < patch;
}

/* Whether a rules file can make Open MPI's han component pass single message sizes on to the
 * tuned component. Version 4.1 crashes on such a rule. */
static inline bool rt_han_takes_rules(rt_mpi_release release) {
    return rt_is_tested_release(release) && release.major >= 5;
}

#endif
