/* The algorithms that can carry out a call, whether the library's or ours, and the function that
 * makes the call with one. */
#ifndef RT_RECOVER_ALGORITHM_H
#define RT_RECOVER_ALGORITHM_H

#include <roundtree/mpi.h>

#include "collectives/datatypes.h"
#include "collectives/registry.h"
#include "model/call.h"
#include "mpi/library.h"

typedef enum rt_provider {
    RT_BY_LIBRARY,
    RT_BY_OWN,  /* one of the allreduces in src/collectives/ */
    RT_BY_TREE, /* our allreduce that adds along any given tree */
} rt_provider;

typedef struct rt_algorithm {
    char name[96]; /* as --algorithm spells it, such as "ring" or "library:ring" */
    rt_provider provider;
    /* Under RT_BY_OWN, its place in rt_own_algorithms. Under RT_BY_LIBRARY, the value that forces
     * it, or RT_NOT_FORCED. */
    int index;
    rt_tree *tree;            /* under RT_BY_TREE */
    rt_algorithm_name forced; /* the library's name for what we or the user force; "" if nothing */
    rt_component component;   /* the one that serves the call when we force nothing, if known */
    rt_component left_out;    /* one to run without, to see what difference it makes */
} rt_algorithm;

#define RT_LIBRARY_AS_CONFIGURED                                                                   \
    ((rt_algorithm){.name = "library", .provider = RT_BY_LIBRARY, .index = RT_NOT_FORCED})

/* The algorithm "library:NAME" that forces item `index` of the list. */
rt_algorithm rt_forced_algorithm(const rt_library_algorithms *list, size_t index);

/* Why the library would crash on this call under this algorithm, or NULL if it would not. */
const char *rt_why_it_would_crash(const rt_algorithm *algorithm, const rt_call *call);

/* Whether it promises the correctly rounded sum, and so has no tree. */
bool rt_algorithm_is_exact(const rt_algorithm *algorithm);

/* Returns MPI_SUM. MPI lacks the 16-bit formats, so for those it returns an op of ours, which is
 * never freed. */
MPI_Op rt_call_sum_op(const rt_call *call);

/* A rank's share of a reduce_scatter, in elements. */
int rt_call_share(const rt_call *call, int rank);

/* Makes the call. It is collective, and returns an MPI error code. With call->in_place,
 * `receive` must hold the input too. `shares` has rt_call_share for every rank, and only a
 * reduce_scatter reads it. */
int rt_call_run(const rt_call *call, const rt_algorithm *algorithm, const void *send, void *receive,
                const int *shares, MPI_Op op, MPI_Comm comm);

#endif
