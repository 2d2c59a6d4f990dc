/* Exact global sums, and allreduce algorithms with a known order of additions.
 *
 * Each function is collective and returns an MPI error code. All ranks get the same bits. The
 * communicator must be an intracommunicator; otherwise they return MPI_ERR_COMM and send nothing.
 * The blocking ones send their messages on a duplicate of it, made by the first call and freed with
 * it. If memory runs out, its error handler is called, since the other ranks would wait for ever.
 */
#ifndef ROUNDTREE_MPI_H
#define ROUNDTREE_MPI_H

#include <roundtree/accumulator.h>
#include <roundtree/tree.h>

#include <mpi.h>

/* Global sums.
 *
 * They give the correctly rounded sum of all ranks' values, or of their exact products. So the bits
 * depend only on the set of numbers, and not on the rank count or on which rank holds what. `count`
 * is each rank's own; where it is 0, the arrays may be NULL. roundtree/accumulator.h has the rules
 * for zeros, NaN and infinity. A rank sends about log2(ranks) messages, of about 1 KiB. */

RT_API int rt_global_sum(const double *values, size_t count, double *sum, MPI_Comm comm);
RT_API int rt_global_dot(const double *x, const double *y, size_t count, double *dot,
                         MPI_Comm comm);

RT_API int rt_global_sum_f32(const float *values, size_t count, float *sum, MPI_Comm comm);
RT_API int rt_global_dot_f32(const float *x, const float *y, size_t count, float *dot,
                             MPI_Comm comm);

/* Several in one collective: field i has counts[i] values at values[i]. All ranks give the same
 * number of fields. */
RT_API int rt_global_sums(const double *const values[], const size_t counts[], size_t fields,
                          double sums[], MPI_Comm comm);
RT_API int rt_global_dots(const double *const x[], const double *const y[], const size_t counts[],
                          size_t fields, double dots[], MPI_Comm comm);

/* Each of the `fields` accumulators becomes the sum of all ranks' at its index. */
RT_API int rt_global_merge(rt_accumulator *sums, size_t fields, MPI_Comm comm);

/* Nonblocking forms, on the library's MPI_Iallreduce. The arrays are free again on return. Leave
 * the accumulators alone until the request is complete; then rt_accumulator_round gives the result.
 * Over 14 million fields give MPI_ERR_COUNT. */
RT_API int rt_global_isum(const double *values, size_t count, rt_accumulator *sum, MPI_Comm comm,
                          MPI_Request *request);
RT_API int rt_global_idot(const double *x, const double *y, size_t count, rt_accumulator *dot,
                          MPI_Comm comm, MPI_Request *request);
RT_API int rt_global_imerge(rt_accumulator *sums, size_t fields, MPI_Comm comm,
                            MPI_Request *request);

/* For bindings in other languages: the same with Fortran's integer handles. */
RT_API int rt_global_merge_fint(rt_accumulator *sums, size_t fields, MPI_Fint comm);
RT_API int rt_global_imerge_fint(rt_accumulator *sums, size_t fields, MPI_Fint comm,
                                 MPI_Fint *request);

/* Allreduce algorithms.
 *
 * They take MPI_Allreduce's arguments, MPI_IN_PLACE too. An op that is not commutative gives
 * MPI_ERR_OP. */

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

/* The correctly rounded sum. Its bits depend neither on the order of the ranks nor on the
 * element count. It takes MPI_SUM on the predefined single- and double-precision types, real or
 * complex, and gives MPI_ERR_OP or MPI_ERR_TYPE otherwise. It rounds to nearest whatever the
 * rounding mode, and raises no floating-point exception. */
RT_API int rt_allreduce_exact(const void *send, void *receive, int count, MPI_Datatype type,
                              MPI_Op op, MPI_Comm comm);

/* Adds along any tree whose leaves are the ranks. It gives MPI_ERR_ARG if the tree has more or
 * fewer leaves. */
RT_API int rt_allreduce_tree(const void *send, void *receive, int count, MPI_Datatype type,
                             MPI_Op op, MPI_Comm comm, const rt_tree *tree);

#endif
