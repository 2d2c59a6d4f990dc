/* Allreduce algorithms with a known order of additions, over point-to-point messages.
 *
 * Each is collective, takes MPI_Allreduce's arguments (MPI_IN_PLACE too) and returns an MPI error
 * code. All ranks get the same bits. The communicator must be an intracommunicator and the op
 * commutative; otherwise they return MPI_ERR_COMM or MPI_ERR_OP and send nothing. Their messages
 * travel on a duplicate of the communicator, made by the first call and freed with it. If memory
 * runs out, the communicator's error handler is called, since the other ranks would wait for ever.
 */
#ifndef ROUNDTREE_MPI_H
#define ROUNDTREE_MPI_H

#include <roundtree/tree.h>

#include <mpi.h>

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

/* The correctly rounded sum: the same bits on every rank, whatever their order and the count. It
 * takes MPI_SUM on the predefined single- and double-precision types, real or complex, and gives
 * MPI_ERR_OP or MPI_ERR_TYPE otherwise. It rounds to nearest whatever the rounding mode, and raises
 * no floating-point exception. */
RT_API int rt_allreduce_exact(const void *send, void *receive, int count, MPI_Datatype type,
                              MPI_Op op, MPI_Comm comm);

/* Any tree whose leaves are the ranks; MPI_ERR_ARG if it has another number. */
RT_API int rt_allreduce_tree(const void *send, void *receive, int count, MPI_Datatype type,
                             MPI_Op op, MPI_Comm comm, const rt_tree *tree);

#endif
