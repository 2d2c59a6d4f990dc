/* Exact global sums.
 *
 * They give the correctly rounded sum of all ranks' values, or of their exact products. So the bits
 * depend only on the set of numbers, and not on the rank count or on which rank holds what. `count`
 * is each rank's own; where it is 0, the arrays may be NULL. roundtree/accumulator.h has the rules
 * for zeros, NaN and infinity. For one sum, a rank sends about log2(ranks) messages, of about 1
 * KiB.
 *
 * Each function is collective and returns an MPI error code. All ranks get the same bits. The
 * communicator must be an intracommunicator; otherwise they return MPI_ERR_COMM and send nothing.
 * The blocking ones send their messages on a duplicate of it, made by the first call and freed with
 * it. If memory runs out, its error handler is called, since the other ranks would wait for ever.
 */
#ifndef ROUNDTREE_SUMS_H
#define ROUNDTREE_SUMS_H

#include <roundtree/terms.h>

#include <mpi.h>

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

typedef enum rt_operation {
    RT_SUM,
    /* The square root of the sum of |x|², correctly rounded. It is real, and overflows or
     * underflows only if the norm itself does. */
    RT_NORM,
    /* The sum of the terms of all lower ranks, which is 0 on rank 0. So the ranks' results differ.
     */
    RT_PREFIX_SUM
} rt_operation;

/* The general form: with masks, weights, mixed precision, complex numbers, axes and bins, as
 * roundtree/terms.h describes them. `results` gets doubles for RT_F64, floats for RT_F32, and so
 * on, two for each complex result. If there are several results, a sum of zeros is always +0.
 *
 * All ranks must give the same operation and format, and have as many results, all real or all
 * complex. A rank whose terms are faulty, as with a bin out of range, returns MPI_ERR_ARG. It still
 * takes part, with NaNs, unless not even the number of its results is known. */
RT_API int rt_global_reduce(const rt_terms *terms, rt_operation operation, rt_format format,
                            void *results, MPI_Comm comm);

/* Its usual cases. Complex numbers are `double complex`, or C++'s `std::complex<double>`. */
RT_API int rt_global_sum_masked(const double *values, const bool *mask, size_t count, double *sum,
                                MPI_Comm comm);
RT_API int rt_global_sum_complex(const void *values, size_t count, void *sum, MPI_Comm comm);
RT_API int rt_global_dot_complex(const void *x, const void *y, size_t count, void *dot,
                                 MPI_Comm comm);
/* The same, but with x conjugated. */
RT_API int rt_global_vdot(const void *x, const void *y, size_t count, void *dot, MPI_Comm comm);
/* sums[b] is the sum of the weights[i] whose bins[i] is b. */
RT_API int rt_global_bincount(const int32_t *bins, const double *weights, size_t count,
                              size_t bin_count, double *sums, MPI_Comm comm);
RT_API int rt_global_norm(const double *values, size_t count, double *norm, MPI_Comm comm);
RT_API int rt_global_prefix_sum(const double *values, size_t count, double *sum, MPI_Comm comm);

/* An allreduce, with MPI_Allreduce's arguments, that gives the correctly rounded sum. Its bits
 * depend neither on the order of the ranks nor on the element count. It takes MPI_SUM on the
 * predefined single- and double-precision types, real or complex, and gives MPI_ERR_OP or
 * MPI_ERR_TYPE otherwise. It rounds to nearest whatever the rounding mode, and raises no
 * floating-point exception. */
RT_API int rt_allreduce_exact(const void *send, void *receive, int count, MPI_Datatype type,
                              MPI_Op op, MPI_Comm comm);

/* For bindings in other languages: the same with Fortran's integer handles. */
RT_API int rt_global_merge_fint(rt_accumulator *sums, size_t fields, MPI_Fint comm);
RT_API int rt_global_imerge_fint(rt_accumulator *sums, size_t fields, MPI_Fint comm,
                                 MPI_Fint *request);
RT_API int rt_global_reduce_fint(const rt_terms *terms, rt_operation operation, rt_format format,
                                 void *results, MPI_Fint comm);

#endif
