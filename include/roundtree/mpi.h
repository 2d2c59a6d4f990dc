/* Allreduce algorithms with a known order of additions, and through roundtree/sums.h the exact
 * global sums. What that header says of communicators and errors holds here too.
 *
 * These take MPI_Allreduce's arguments, MPI_IN_PLACE too. An op that is not commutative gives
 * MPI_ERR_OP. They are not in a build of the sums alone. */
#ifndef ROUNDTREE_MPI_H
#define ROUNDTREE_MPI_H

#include <roundtree/sums.h>
#include <roundtree/tree.h>

/* A reduce-scatter and an allgather round a ring. Chunk c is a chain that starts at rank c. */
RT_API int rt_allreduce_ring(const void *send, void *receive, int count, MPI_Datatype type,
                             MPI_Op op, MPI_Comm comm);

/* A binomial reduction to rank 0, and a broadcast. */
RT_API int rt_allreduce_binomial(const void *send, void *receive, int count, MPI_Datatype type,
                                 MPI_Op op, MPI_Comm comm);

/* Exchanges of the whole vector at distances 1, 2, 4... */
RT_API int rt_allreduce_recursive_doubling(const void *send, void *receive, int count,
                                           MPI_Datatype type, MPI_Op op, MPI_Comm comm);

/* A reduce-scatter by recursive halving, and an allgather by recursive doubling. */
RT_API int rt_allreduce_rabenseifner(const void *send, void *receive, int count, MPI_Datatype type,
                                     MPI_Op op, MPI_Comm comm);

/* Binomial trees within each core, L3 cache, NUMA node, package and host, then across hosts. It
 * follows the ranks' binding at the first call. */
RT_API int rt_allreduce_hierarchical(const void *send, void *receive, int count, MPI_Datatype type,
                                     MPI_Op op, MPI_Comm comm);

/* Adds along any tree whose leaves are the ranks. It gives MPI_ERR_ARG if the tree has more or
 * fewer leaves. */
RT_API int rt_allreduce_tree(const void *send, void *receive, int count, MPI_Datatype type,
                             MPI_Op op, MPI_Comm comm, const rt_tree *tree);

#endif
