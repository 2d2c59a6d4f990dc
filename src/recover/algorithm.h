/* The algorithms that can carry out a call: ours, and the library's. */
#ifndef RT_RECOVER_ALGORITHM_H
#define RT_RECOVER_ALGORITHM_H

#include <roundtree/mpi.h>

#include "collectives/datatypes.h"
#include "collectives/registry.h"
#include "model/call.h"
#include "mpi/library.h"

typedef enum rt_provider { RT_BY_LIBRARY, RT_BY_OWN, RT_BY_TREE } rt_provider;

typedef struct rt_algorithm {
    char name[96];
    rt_provider provider;
    int index;     /* in rt_own_algorithms; or the library's own number, or RT_NOT_FORCED */
    rt_tree *tree; /* RT_BY_TREE */
    rt_algorithm_name forced; /* the library's name for what we or the user's settings force */
    rt_component component;   /* that serves it as configured, if that is known */
    rt_component left_out;    /* of the library, to see what difference it makes */
} rt_algorithm;

#define RT_LIBRARY_AS_CONFIGURED                                                                   \
    ((rt_algorithm){.name = "library", .provider = RT_BY_LIBRARY, .index = RT_NOT_FORCED})

/* Item `index` of the list, forced. */
rt_algorithm rt_forced_algorithm(const rt_library_algorithms *list, size_t index);

/* Why the library would abort on this call; NULL if it would not. */
const char *rt_why_it_would_crash(const rt_algorithm *algorithm, const rt_call *call);

/* Whether it promises the correctly rounded sum, and so has no tree. */
bool rt_algorithm_is_exact(const rt_algorithm *algorithm);

/* MPI_SUM, or for the 16-bit formats, which MPI lacks, an op of ours that lives until the end. */
MPI_Op rt_call_sum_op(const rt_call *call);

/* A rank's share of a reduce_scatter, in elements. */
int rt_call_share(const rt_call *call, int rank);

/* Collective; returns an MPI error code. With call->in_place, `receive` must hold the input too.
 * `shares` is rt_call_share for every rank, and is read by reduce_scatter alone. */
int rt_call_run(const rt_call *call, const rt_algorithm *algorithm, const void *send, void *receive,
                const int *shares, MPI_Op op, MPI_Comm comm);

#endif
