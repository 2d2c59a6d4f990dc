/* Which MPI library a job runs on, and what is known of that release's algorithms. */
#ifndef RT_MODEL_RELEASE_H
#define RT_MODEL_RELEASE_H

#include "model/call.h"

typedef enum rt_library { RT_OTHER_LIBRARY, RT_OPEN_MPI, RT_MPICH } rt_library;

typedef struct rt_mpi_release {
    rt_library library;
    int major, minor;
} rt_mpi_release;

/* From a version line such as "Open MPI v4.1.4" or "MPICH 4.0.2"; all zero for any other. */
rt_mpi_release rt_release_of(const char *version);

typedef enum rt_soundness { RT_UNTESTED, RT_SOUND, RT_FAULTY } rt_soundness;

/* How an algorithm, by the library's name for it, treats derived datatypes. */
rt_soundness rt_soundness_on_derived_types(rt_mpi_release release, rt_collective collective,
                                           const char *algorithm);

#endif
