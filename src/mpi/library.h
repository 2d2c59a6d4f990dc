/* Listing and forcing the MPI library's algorithms. Each library has its own way to do that, so
 * the build takes one file of libraries/: open_mpi.c, mpich.c or simgrid.c. An algorithm's
 * "value" is the number that selects it in the library's control variable. Nothing here is
 * collective unless it says so. */
#ifndef RT_MPI_LIBRARY_H
#define RT_MPI_LIBRARY_H

#include "base/text.h"
#include "model/call.h"
#include "quirks/release.h"
#include "quirks/rules_files.h"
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
        char variable[64]; /* the control variable that selects it */
        int value;         /* for han, the variable takes this less RT_HAN_VALUES */
    } items[RT_MAX_LIBRARY_ALGORITHMS];
} rt_library_algorithms;

/* The library that this build is for. One that derives from Open MPI or MPICH counts as that. */
extern const rt_library rt_built_for;

/* A job that will force algorithms calls this before MPI_Init. Open MPI ignores a forced
 * algorithm unless it was started with dynamic rules. */
void rt_library_allow_forcing(void);

/* Ends our use of MPI_T. Call it before MPI_Finalize. */
void rt_library_finish(void);

/* The first line of the library's version. */
rt_phrase rt_library_version(void);

/* The release that is running. A derived library counts as an unknown release of its origin. */
rt_mpi_release rt_library_release(void);

/* Whether MPI_Init is known not to return on any rank before all ranks have called it. */
bool rt_library_init_waits_for_all(void);

/* Whether the job is set to run on after a rank has died, with no error to tell the others of it.
 */
bool rt_library_hides_lost_ranks(void);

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

/* The component that has the algorithm with this value. With 0, it is the usual component:
 * tuned, or libnbc for a nonblocking collective. */
rt_component rt_library_component(rt_collective collective, int value);

/* Lists the loaded components whose priority is at least that of the usual one, the highest
 * first, and returns how many. Any of them may take a call in its place. */
size_t rt_library_rivals(rt_collective collective, rt_component rivals[RT_MAX_COMPONENTS]);

/* Whether MPICH's device layer gets the call under the user's settings. It may then split it into
 * stages within and between hosts, and choose an algorithm for each. */
bool rt_library_device_serves(rt_collective collective);

/* Whether that layer is ch4, and chooses the stages as it was built to. */
bool rt_library_has_stock_ch4(void);

/* Collective: a duplicate on which `preferred` goes first, or on which `left_out` has no part. */
void rt_library_duplicate(MPI_Comm comm, rt_component preferred, rt_component left_out,
                          MPI_Comm *duplicate);

/* Asks the library whether it falls back from the forced algorithm. `call` must make one such
 * collective, in which this process is rank 0. If the library is not one that says, nothing is
 * called, and *fell_back is RT_UNSET. */
rt_status rt_library_ask_fallback(rt_status (*call)(void *context), void *context,
                                  rt_flag *fell_back);

/* What the user's settings say of one kind of rules file, all but its `has_reader`. Under MPICH it
 * can be called before MPI_Init. */
rt_rules_file rt_library_named_rules(rt_rules_kind kind);

/* Whether the library has this control variable. It lacks those of the parts that are not loaded.
 */
bool rt_library_has_variable(const char *name);

/* MPICH's choice of algorithms as JSON text: the user's file or else the built-in one, of its
 * device layer or of the layer above. Release it with free(). NULL if there is none. */
char *rt_library_selection(bool of_device);

#endif
