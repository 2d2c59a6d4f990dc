/* Listing and forcing the MPI library's algorithms. Nothing here is collective. */
#ifndef RT_MPI_LIBRARY_H
#define RT_MPI_LIBRARY_H

#include "base/text.h"
#include "model/call.h"
#include "model/release.h"

/* The library's algorithm is left as it is configured. */
enum { RT_NOT_FORCED = -1 };

enum { RT_MAX_LIBRARY_ALGORITHMS = 32 };

typedef struct rt_library_algorithms {
    char variable[96]; /* the control variable that selects among them */
    size_t count;
    struct {
        char name[64];
        int value;
    } items[RT_MAX_LIBRARY_ALGORITHMS];
} rt_library_algorithms;

/* Which one this is built for; a derivative counts as its origin. */
extern const rt_library rt_built_for;

/* Before MPI_Init, in a job that will force algorithms: Open MPI only heeds that if told to. */
void rt_library_allow_forcing(void);

/* Before MPI_Finalize. */
void rt_library_finish(void);

/* The first line of the library's version. */
rt_phrase rt_library_version(void);

/* RT_BAD_INPUT if the library offers no choice for this collective. */
rt_status rt_library_list(rt_collective collective, rt_library_algorithms *list);

/* Takes effect on communicators made afterwards. RT_NOT_FORCED restores the user's setting. */
rt_status rt_library_force(rt_collective collective, int value);

/* The control variable that selects a collective's algorithm. */
rt_phrase rt_library_variable(rt_collective collective);

/* One of Open MPI's parameters of a forced algorithm, such as "segmentsize"; 0 if there is none. */
int rt_library_parameter(rt_collective collective, const char *name);

/* What the user forced through mpirun, the environment or a configuration file. */
typedef struct rt_user_setting {
    int value;    /* 0 if nothing */
    bool ignored; /* Open MPI does that unless coll_tuned_use_dynamic_rules is set too */
} rt_user_setting;

rt_user_setting rt_library_user_setting(rt_collective collective);

#endif
