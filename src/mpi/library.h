/* Listing and forcing the MPI library's algorithms. Nothing here is collective unless it says so.
 */
#ifndef RT_MPI_LIBRARY_H
#define RT_MPI_LIBRARY_H

#include "base/text.h"
#include "model/call.h"
#include "quirks/release.h"
#include "result/record.h"

#include <mpi.h>

enum {
    RT_NOT_FORCED = -1,   /* the library's algorithm is left as it is configured */
    RT_HAN_VALUES = 1000, /* the algorithms of Open MPI's han are numbered from here */
};

enum { RT_MAX_LIBRARY_ALGORITHMS = 32, RT_MAX_COMPONENTS = 12 };

typedef char rt_algorithm_name[64];

typedef struct rt_library_algorithms {
    size_t count;
    struct {
        rt_algorithm_name name;
        char variable[64]; /* that selects it, */
        int value;         /* with this, less RT_HAN_VALUES in han */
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

/* A derivative counts as its origin, in an unknown release. */
rt_mpi_release rt_library_release(void);

/* Whether MPI_Init is known not to return on any rank before all ranks have called it. */
bool rt_library_init_waits_for_all(void);

/* Whether the library is known to refuse a blocking reduction, of one element or more, in which a
 * rank that receives results gives one buffer for both its input and those. MPI forbids that, but
 * programs rely on libraries that let it pass. */
bool rt_library_refuses_one_buffer(rt_collective collective, int64_t count);

/* RT_BAD_INPUT if the library offers no choice for this collective. */
rt_status rt_library_list(rt_collective collective, rt_library_algorithms *list);

/* Takes effect on communicators made afterwards. RT_NOT_FORCED restores the user's setting. */
rt_status rt_library_force(rt_collective collective, int value);

/* The control variable that selects a collective's algorithm. */
rt_phrase rt_library_variable(rt_collective collective);

/* A parameter of forced algorithms, such as "segmentsize" or "TREE_KVAL"; 0 if there is none. */
int rt_library_parameter(rt_collective collective, const char *name);

/* What the user forced through mpirun, the environment or a configuration file. */
typedef struct rt_user_setting {
    int value;    /* 0 if nothing */
    bool ignored; /* Open MPI does that unless coll_tuned_use_dynamic_rules is set too */
} rt_user_setting;

rt_user_setting rt_library_user_setting(rt_collective collective);

/* One of the parts of Open MPI that compete for a communicator's collectives. Other libraries have
 * none. */
typedef struct rt_component {
    char name[16];
} rt_component;

/* The one that has the algorithm with this value; with 0, the one that has the usual algorithms. */
rt_component rt_library_component(rt_collective collective, int value);

/* Those that are loaded and go before that usual one, the highest priority first. */
size_t rt_library_rivals(rt_collective collective, rt_component rivals[RT_MAX_COMPONENTS]);

/* Collective: a duplicate on which `preferred` goes first, or on which `left_out` has no part. */
void rt_library_duplicate(MPI_Comm comm, rt_component preferred, rt_component left_out,
                          MPI_Comm *duplicate);

/* Has `call` make a forced collective in which this is rank 0, and sets *fell_back to the library's
 * own word on it. That stays RT_UNSET, and nothing is called, if the library does not say. */
rt_status rt_library_ask_fallback(rt_status (*call)(void *context), void *context,
                                  rt_flag *fell_back);

/* MPICH's choice of algorithms as JSON text: the user's file or else the built-in one, of its
 * device layer or of the layer above. Release it with free(). NULL if there is none. */
char *rt_library_selection(bool of_device);

#endif
